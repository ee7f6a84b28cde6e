// Shows a sheet's matrices one at a time, and makes their cells buttons that the arrow keys move between.

const ARROWS = new Map([["ArrowUp", [-1, 0]], ["ArrowDown", [1, 0]], ["ArrowLeft", [0, -1]], ["ArrowRight", [0, 1]]]);

class Matrices {
  /** `onChoice(matrix, cell)` hears the matrix's index, and [row, column] as places among its labels, or null. */
  constructor(article, sheet, onChoice) {
    Object.assign(this, { sheet, onChoice, figures: [...article.querySelectorAll(".matrix")] });
    this.tabs = this.figures.map((figure, at) => {
      const tab = element("button", { type: "button" }, figure.dataset.title);
      tab.addEventListener("click", () => this.show(at));
      return tab;
    });
    article.querySelector(".tabs")?.replaceChildren(...(this.tabs.length > 1 ? this.tabs : []));
  }

  show(at) {
    this.figures.forEach((figure, other) => figure.classList.toggle("aside", other !== at));
    this.tabs.forEach((tab, other) => tab.setAttribute("aria-pressed", other === at));
    const table = this.figures[at].querySelector("table");
    if (this.sheet.matrices[at].sessions) this.enliven(table, at);
    this.at = at;
    this.press(null);
    this.onChoice(at, null);
  }

  press(button) {
    this.figures[this.at].querySelector("[aria-pressed=true]")?.setAttribute("aria-pressed", false);
    button?.setAttribute("aria-pressed", true);
  }

  enliven(table, at) {
    const { labels } = this.sheet.matrices[at], rows = [...table.tBodies[0].rows];
    const places = rows.map((row) => Number(row.dataset.place));
    const buttons = rows.map((line, row) => places.map((_, column) => {
      const cell = line.cells[column + 1], [first, second] = [places[row], places[column]];
      if (row === column || !cell.textContent) return null;
      const name = `${cell.textContent}: ${pairWords(this.sheet, labels[first], labels[second])}`;
      const attributes = { type: "button", tabindex: -1, "aria-pressed": false, "aria-label": name, title: name };
      const button = element("button", attributes, cell.textContent);
      button.addEventListener("click", () => {
        const again = button.getAttribute("aria-pressed") === "true";
        this.press(again ? null : button);
        this.onChoice(at, again ? null : [first, second]);
      });
      button.addEventListener("focus", () => {
        table.querySelector("[tabindex='0']").tabIndex = -1;
        button.tabIndex = 0;
      });
      button.addEventListener("keydown", (event) => {
        if (!ARROWS.has(event.key)) return;
        event.preventDefault();
        // Along rows or along columns, running on into the next, so that every filled cell is reached.
        const [down, right] = ARROWS.get(event.key);
        const order = (down ? places.map((_, own) => buttons.map((line) => line[own])) : buttons).flat().filter(Boolean);
        order[order.indexOf(button) + down + right]?.focus();
      });
      cell.classList.add("pressable");
      cell.replaceChildren(button);
      return button;
    }));
    table.querySelector("button")?.setAttribute("tabindex", 0);
  }
}
