// Makes elements. Text always goes in as text, so nothing of the program's can become markup.

/** @typedef {Node | string | false | undefined} Child */

/** @template {Element} T @param {T} made @param {Record<string, string | number>} attributes @param {Child[]} children */
function fill(made, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  for (const child of children) if (child) made.append(child);
  return made;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag @param {Record<string, string | number>} attributes @param {Child[]} children
 */
export function html(tag, attributes = {}, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

/**
 * @template {keyof SVGElementTagNameMap} Tag
 * @param {Tag} tag @param {Record<string, string | number>} attributes @param {Child[]} children
 */
export function svg(tag, attributes = {}, ...children) {
  return fill(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);
}

/** One of the elements of body.html. @param {string} id */
export function byId(id) {
  const found = document.getElementById(id);
  if (!found) throw new Error(`the page has no #${id}`);
  return found;
}

const grouping = new Intl.NumberFormat('en-US');

/** Such as 1,234. @param {number} count */
export function countText(count) {
  return grouping.format(count);
}

/** @param {Record<string, string | number>} attributes @param {() => void} act @param {Child[]} children */
export function button(attributes, act, ...children) {
  const made = html('button', attributes, ...children);
  made.onclick = act;
  return made;
}

/** @param {string} label @param {string} placeholder @param {(query: string) => void} search
 * @param {() => void} [enter] */
export function searchField(label, placeholder, search, enter) {
  const field = html('input', { type: 'search', placeholder, 'aria-label': label });
  field.addEventListener('input', () => search(field.value.trim()));
  field.addEventListener('keydown', ({ key }) => key === 'Enter' && enter?.());
  return field;
}
