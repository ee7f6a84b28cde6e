// The list of the disagreements behind a matrix, or behind one of its cells.

const LISTED_AT_A_TIME = 100;

class MissList {
  /** `onList(misses)` hears what is listed, and `onPick(miss, words)` which of them the reader chose. */
  constructor({ onList, onPick }) {
    Object.assign(this, { onList, onPick, panel: byId("misses") });
    byId("order").addEventListener("change", () => this.list());
    byId("more").addEventListener("click", () => {
      const next = byId("miss-list").children.length;
      this.extend(next + LISTED_AT_A_TIME);
      byId("miss-list").children[next].querySelector("button")?.focus();
    });
    byId("earlier").addEventListener("click", () => this.step(-1));
    byId("later").addEventListener("click", () => this.step(1));
    byId("linkage").addEventListener("keydown", ({ key, ctrlKey, metaKey }) => {
      if (!ctrlKey && !metaKey && (key === "n" || key === "p")) this.step(key === "n" ? 1 : -1);
    });
  }

  show(sheet, matrix, cell) {
    if (matrix !== this.matrix) this.all = sheet.misses(matrix);
    Object.assign(this, { sheet, matrix, cell });
    this.panel.hidden = !matrix?.sessions;
    byId("order").parentElement.hidden = !sheet.timed;
    this.list();
  }

  list() {
    const { sheet, matrix, cell } = this;
    this.misses = this.all.filter((miss) => !cell || (miss.row === cell[0] && miss.column === cell[1]));
    const length = (miss) => Math.round((miss.end - miss.start) * 1e6);
    if (sheet.timed && byId("order").value === "longest") this.misses.sort((a, b) => length(b) - length(a));
    const seconds = this.misses.reduce((total, miss) => total + length(miss), 0) / 1e6;
    byId("miss-title").textContent =
      counted(this.misses.length, "disagreement") + (matrix.seconds ? `, ${secondsWords(seconds)} in all` : "");
    const scope = cell ? pairWords(sheet, ...cell.map((at) => matrix.labels[at])) : "All cells. Click one to see only its own.";
    byId("miss-scope").textContent = `${this.misses.length || cell ? scope : ""} ${matrix.remark ?? ""}`;
    byId("earlier").disabled = byId("later").disabled = !this.misses.length;
    byId("miss-list").replaceChildren();
    this.current = -1;
    this.extend(LISTED_AT_A_TIME);
    this.onList(this.misses);
  }

  words(miss) {
    const { sheet, matrix } = this;
    let place = miss.item === undefined ? placeWords(sheet, miss.start, miss.end) : `item ${miss.item}`;
    if (!sheet.timed && miss.events) place = `position ${miss.events.map((at) => (at < 0 ? "–" : at + 1)).join(" / ")}`;
    const session = sheet.sessions.length > 1 ? `${sheet.sessions[miss.session].name}  ·  ` : "";
    return [session + place, pairWords(sheet, matrix.labels[miss.row], matrix.labels[miss.column])];
  }

  extend(size) {
    const list = byId("miss-list"), from = list.children.length;
    this.misses.slice(from, size).forEach((miss, at) => {
      const [place, codes] = this.words(miss), lasts = this.sheet.timed && miss.end > miss.start;
      const length = lasts ? secondsWords(miss.end - miss.start) : "";
      const parts = [element("b", {}, place), element("small", {}, length), element("span", {}, codes)];
      const entry = this.sheet.drawn ? element("button", { type: "button" }, ...parts) : element("div", {}, ...parts);
      if (this.sheet.drawn) entry.addEventListener("click", () => this.pick(from + at));
      list.append(element("li", {}, entry));
    });
    const rest = this.misses.length - list.children.length;
    byId("more").hidden = !rest;
    byId("more").textContent = `Show more (${grouped(rest)} left)`;
  }

  step(by) {
    if (this.misses.length) this.pick(Math.min(Math.max(this.current + by, 0), this.misses.length - 1));
  }

  pick(at) {
    const list = byId("miss-list");
    this.extend(at + 1);
    list.children[this.current]?.removeAttribute("aria-current");
    const entry = list.children[(this.current = at)];
    entry.setAttribute("aria-current", true);
    const lowest = entry.offsetTop + entry.offsetHeight - list.clientHeight;
    list.scrollTop = Math.min(Math.max(list.scrollTop, lowest), entry.offsetTop);
    const count = `${grouped(at + 1)} of ${grouped(this.misses.length)}`;
    this.onPick(this.misses[at], `${count}:  ${this.words(this.misses[at]).join("  ·  ")}`);
  }
}
