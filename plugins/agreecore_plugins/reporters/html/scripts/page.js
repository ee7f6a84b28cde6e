// Shows one sheet at a time, and joins its matrices, the list, the time line and the video to each other.

const articles = [...document.querySelectorAll("article.sheet")];
let shown = null, wanted = null;

const player = new Player((moment, playing) => timeline.playAt(moment, playing));
const timeline = new Timeline({
  onSession: (session, sheet) => player.open(session, sheet),
  onMoment: (moment) => player.seek(moment),
  onLinker: (linker) => {
    const at = shown.sheet.matrices.findIndex((matrix) => matrix.linker === linker);
    if (at >= 0) shown.matrices.show(at);
  },
});
const missList = new MissList({
  onList: (misses) => timeline.mark(misses),
  onPick: (miss, words) => {
    timeline.goTo(miss, words);
    player.seek(miss.start);
  },
});

async function unpacked(article) {
  const sheet = await SheetData.of(article.id);
  // The markup is that of our own template, in which users' text is already escaped.
  if (!article.childElementCount) article.innerHTML = sheet.markup;
  return sheet;
}

async function openSheet(article) {
  wanted = article;
  const { tier, who } = article.dataset, ofTier = articles.filter((other) => other.dataset.tier === tier);
  offer(byId("tier"), [...new Set(articles.map((other) => other.dataset.tier))].map((name) => [name, name]), tier);
  offer(byId("pair"), ofTier.map((other) => [other.id, other.dataset.who]), who);
  byId("detail").setAttribute("aria-busy", true);
  const sheet = await unpacked(article);
  if (wanted !== article) return;
  for (const other of articles) other.classList.toggle("aside", other !== article);
  if (!sheet.timed) player.close();
  timeline.open(sheet);
  const matrices = new Matrices(article, sheet, (at, cell) => {
    timeline.linkWith(sheet.matrices[at].linker);
    missList.show(sheet, sheet.matrices[at], cell);
  });
  shown = { article, sheet, matrices };
  article.querySelector(".explorer")?.append(missList.panel);
  if (sheet.matrices.length) matrices.show(sheet.listed);
  else missList.show(sheet, {}, null);
  byId("detail").setAttribute("aria-busy", false);
}

byId("tier").addEventListener("change", () => {
  const ofTier = articles.filter((article) => article.dataset.tier === byId("tier").value);
  openSheet(ofTier.find((article) => article.dataset.who === wanted.dataset.who) ?? ofTier[0]);
});
byId("pair").addEventListener("change", () => openSheet(byId(byId("pair").value)));

document.addEventListener("click", async (event) => {
  const link = event.target.closest("a[href^='#sheet-']"), session = event.target.closest("[data-session]");
  if (link) {
    event.preventDefault();
    await openSheet(byId(link.hash.slice(1)));
    byId("detail").scrollIntoView();
    byId("detail").focus({ preventScroll: true });
  } else if (session && shown.sheet.drawn) {
    timeline.openSession(Number(session.dataset.session));
    byId("detail").scrollIntoView();
  }
});

byId("print-all").addEventListener("change", async ({ target }) => {
  for (const article of articles) if (!article.childElementCount) await unpacked(article);
  document.body.classList.toggle("print-all", target.checked);
});

let folded = [];
addEventListener("beforeprint", () => {
  folded = [...document.querySelectorAll("details.printed:not([open])")];
  for (const details of folded) details.open = true;
});
addEventListener("afterprint", () => folded.forEach((details) => (details.open = false)));

byId("copy").addEventListener("click", async ({ target }) => {
  getSelection().selectAllChildren(byId("paragraphs"));
  try {
    await navigator.clipboard.writeText(getSelection().toString().trim());
    target.textContent = "Copied";
  } catch {
    target.textContent = "Selected: now press Ctrl+C or ⌘C";
  }
});

// An older browser keeps the page as it is without JavaScript.
if ("DecompressionStream" in window) {
  document.body.classList.add("live");
  for (const article of articles) article.classList.add("aside");
  openSheet(byId(byId("detail").dataset.first));
}
