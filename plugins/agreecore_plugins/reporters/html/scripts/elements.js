// Makes elements. Text goes in as text, never as markup.

const byId = (id) => document.getElementById(id);

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

function element(name, attributes = {}, ...children) {
  return filled(document.createElement(name), attributes, children);
}

function shape(name, attributes = {}, ...children) {
  return filled(document.createElementNS(byId("linkage").namespaceURI, name), attributes, children);
}

/** Gives a select its choices as [value, text], and keeps the one that reads `wanted` if it is there. */
function offer(select, choices, wanted = select.selectedOptions[0]?.textContent) {
  select.replaceChildren(...choices.map(([value, text]) => new Option(text, value)));
  select.selectedIndex = Math.max(choices.findIndex(([, text]) => text === wanted), 0);
  select.disabled = choices.length < 2;
}
