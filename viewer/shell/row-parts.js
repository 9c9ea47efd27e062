// The parts of a long list's rows, as sketches.
import { sketch } from './sketch.js';

/** @import { Child, Sketch } from './sketch.js' */

/** Tab passes over it, unless its list has chosen its row.
 * @param {Sketch['attributes']} attributes @param {Sketch['onclick']} act @param {Child[]} children */
export function rowButton(attributes, act, ...children) {
  const made = sketch('button', attributes, ...children);
  made.attributes.tabindex = -1;
  made.onclick = act;
  return made;
}

/** @param {string} look its classes @param {Child[]} children */
export function span(look, ...children) {
  return sketch('span', { class: look }, ...children);
}

/** A column of a table. @param {number} width in characters @param {Child[]} children */
export function cell(width, ...children) {
  return sketch('span', { class: 'cell', style: `width: ${width + 2}ch` }, ...children);
}

/** What opens and closes a row of a tree. @param {boolean | undefined} isOpen undefined for a leaf
 * @param {number} depth @param {() => void} toggle */
export function twist(isOpen, depth, toggle) {
  const look = { class: 'twist', style: `margin-left: ${4 + depth * 14}px` };
  if (isOpen === undefined) return sketch('span', look);
  const meaning = { 'aria-expanded': String(isOpen), 'aria-label': isOpen ? 'Close' : 'Open' };
  return rowButton({ ...look, ...meaning }, toggle, isOpen ? '▾' : '▸');
}

/** A row that is one button. @param {boolean} isCurrent @param {() => void} act @param {Child[]} cells */
export function tableRow(isCurrent, act, ...cells) {
  return sketch(
    'div',
    { class: isCurrent ? 'row current' : 'row' },
    rowButton({ class: 'whole' }, act, ...cells),
  );
}
