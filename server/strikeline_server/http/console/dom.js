// Making and changing elements. Text only ever goes in as text, never as markup.

export const byId = (id) => document.getElementById(id);

export function element(tag, attributes = {}, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

export function svgElement(tag, attributes = {}, ...children) {
  return fill(document.createElementNS(byId("chart").namespaceURI, tag), attributes, children);
}

function fill(made, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

// These three leave alone what has not changed, so that selected text and open menus survive.

export function setText(node, value) {
  const text = String(value ?? "");
  if (node.textContent !== text) node.textContent = text;
}

export function setAttribute(node, name, value) {
  if (value === null || value === undefined) node.removeAttribute(name);
  else if (node.getAttribute(name) !== String(value)) node.setAttribute(name, value);
}

export function setOptions(list, values, label = (value) => value) {
  const same = (value, at) => list.options[at].value === value;
  if (list.options.length === values.length && values.every(same)) return;
  const chosen = list.value;
  list.replaceChildren(...values.map((value) => new Option(label(value), value)));
  if (values.includes(chosen)) list.value = chosen;
}
