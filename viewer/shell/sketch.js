// Elements as plain objects, and the real elements that follow them. Making and laying out elements
// takes most of the time of a move, so the old ones are changed, and only where they differ.
// As in dom.js, text always goes in as text.

/**
 * @typedef {object} Sketch
 * @property {string} tag
 * @property {Record<string, string | number>} attributes
 * @property {(Sketch | string)[]} children
 * @property {(() => void) | null} onclick
 * @typedef {Sketch | string | false | undefined} Child
 */

const SVG_TAGS = new Set(['g', 'rect', 'circle', 'path', 'text']);

/** @param {string} tag @param {Sketch['attributes']} attributes @param {Child[]} children
 * @returns {Sketch} */
export function sketch(tag, attributes, ...children) {
  const present = /** @type {Sketch['children']} */ (children.filter(Boolean));
  return { tag, attributes, children: present, onclick: null };
}

/** @param {Sketch} wanted @returns {Element} */
export function elementOf({ tag, attributes, children, onclick }) {
  const element = SVG_TAGS.has(tag)
    ? document.createElementNS('http://www.w3.org/2000/svg', tag)
    : document.createElement(tag);
  for (const name in attributes) element.setAttribute(name, String(attributes[name]));
  if (onclick) element.onclick = onclick;
  element.append(...children.map(nodeOf));
  return element;
}

/** @param {Sketch | string} wanted */
function nodeOf(wanted) {
  return typeof wanted === 'string' ? wanted : elementOf(wanted);
}

/** @param {ChildNode} node @param {Sketch | string} old @param {Sketch | string} fresh */
function redrawNode(node, old, fresh) {
  if (typeof old === 'string' && typeof fresh === 'string') {
    if (old !== fresh) node.nodeValue = fresh;
  } else if (typeof old === 'string' || typeof fresh === 'string' || old.tag !== fresh.tag) {
    node.replaceWith(nodeOf(fresh));
  } else {
    redraw(/** @type {Element} */ (node), old, fresh);
  }
}

/** @param {Element} element @param {Sketch['children']} old what it shows
 * @param {Sketch['children']} fresh */
export function redrawChildren(element, old, fresh) {
  let node = element.firstChild;
  for (let index = 0; node; index++) {
    const next = node.nextSibling;
    if (index < fresh.length) redrawNode(node, old[index], fresh[index]);
    else node.remove();
    node = next;
  }
  if (fresh.length > old.length) element.append(...fresh.slice(old.length).map(nodeOf));
}

/** @param {Element} element @param {Sketch} old what it shows @param {Sketch} fresh */
export function redraw(element, old, fresh) {
  for (const name in old.attributes) if (!(name in fresh.attributes)) element.removeAttribute(name);
  for (const name in fresh.attributes) {
    const value = fresh.attributes[name];
    if (old.attributes[name] !== value) element.setAttribute(name, String(value));
  }
  if (old.onclick !== fresh.onclick) /** @type {HTMLElement} */ (element).onclick = fresh.onclick;
  redrawChildren(element, old.children, fresh.children);
}
