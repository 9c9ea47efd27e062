// A value as rows of cells. What does not fit is left out, except where a pointer leads or a line has
// written.
import { isNumbered } from '../data/value.js';
import { TYPE_POINTER } from '../data/value-store.js';
import { bareText, itemName } from '../data/value-text.js';

/**
 * @import { Value } from '../data/value.js'
 * @import { Box, Rect, Span } from './box.js'
 *
 * @typedef {object} CellFacts
 * @property {string} caption
 * @property {string} name the same for this field in all objects of a type
 * @property {string} path from the box to the value, as in C
 * @property {string} text
 * @property {Value | undefined} value undefined in a gap, which stands for what is left out
 * @property {number} address 0 if it has none
 * @property {number} size
 * @property {Span} [element] the element whose row it starts, such as a map's pair
 * @property {Box} [target]
 * @property {Box} [standIn] the node that is placed as if this were a link to it; see trees.js
 * @property {boolean} [isOverrun]
 * @property {boolean} [isNarrow] it is a link of a large tree
 * @property {boolean} [isQuiet] it leads to the sentinel of a tree, and has no arrow
 * @typedef {CellFacts & Rect} Cell its place is within its box
 *
 * @typedef {{label: string, cells: Cell[], y: number, height: number, hasLinks?: boolean}} Row
 * @typedef {{name: string, path: string, value: Value, firstIndex?: number}} Item `firstIndex` is for a
 *   part of a long array
 *
 * @typedef {object} Interest
 * @property {number[]} addresses that must have cells
 * @property {boolean} isOpened the reader has asked for all of it
 */

export const LEADS_BACK = /prev|pred|back|parent|^up$|^p$|father/i;
const LONGEST_TEXT = 18;
const MOST_IN_A_ROW = 4;
const ELEMENTS_IN_A_ROW = 20;
// One cell is left for the count of the rest.
const MOST_ELEMENTS = 2 * ELEMENTS_IN_A_ROW - 1;
const MOST_ROWS = 8;
const MOST_MATRIX_ROWS = 16;
// A pointer below this holds a number, and is drawn as one.
const LOWEST_ADDRESS = 0x1000;
const DEEPEST = 2;
const NOWHERE = { x: 0, y: 0, width: 0, height: 0 };

/** @param {Value} value */
export function points(value) {
  return (
    value.kind === 'pointer' || (value.kind === 'address' && value.stored?.cut !== 'unreadable')
  );
}

/** A struct of which only a part is drawn. @param {Value} value */
export function isLarge({ kind, count }) {
  return kind === 'struct' && count > MOST_ROWS + 1;
}

/** Whether it is a variant such as `Some(5)`, which takes one cell. @param {Value} value */
function isWrapped(value) {
  return (
    value.kind === 'struct' && value.count === 1 && isNumbered(value.type) && !value.item(0).count
  );
}

/** @param {Value} value */
function hasParts(value) {
  return value.count > 0 && !isWrapped(value);
}

/** @param {Value} value */
function textOf(value) {
  if (points(value))
    return value.kind === 'address' && value.pointee < LOWEST_ADDRESS ? value.text : '';
  if (value.absence === 'unset') return '?';
  if (value.kind === 'address') return '✖ wild';
  const text = bareText(value, value.kind === 'number' ? Infinity : LONGEST_TEXT);
  return text.length > LONGEST_TEXT + 2 && value.kind !== 'number'
    ? `${text.slice(0, LONGEST_TEXT)}…`
    : text;
}

/** @param {Item} item @param {string} caption @returns {Cell} */
export function cellOf({ name, path, value: whole }, caption) {
  const isPointer = isWrapped(whole) && points(whole.item(0));
  const value = isPointer ? whole.item(0) : whole;
  if (isPointer) caption = `${caption} ${whole.type.label}`.trim();
  return {
    caption,
    name,
    path,
    text: textOf(value),
    value,
    address: whole.address,
    size: whole.size || 1,
    ...NOWHERE,
  };
}

/** @param {string} text @returns {Cell} */
export function noteCell(text, caption = '') {
  return { caption, name: '', path: '', text, value: undefined, address: 0, size: 0, ...NOWHERE };
}

/** @param {string} label @param {Cell[]} cells @returns {Row} */
export function rowOf(label, cells) {
  return { label, cells, y: 0, height: 0 };
}

/** @param {Item} holder @param {number} index @returns {Item} */
function itemOf({ value, path, firstIndex = 0 }, index) {
  const name = itemName(value, value.isExtent ? firstIndex + index : index);
  return {
    name,
    path: value.kind === 'struct' ? `${path}.${name}` : `${path}[${name}]`,
    value: value.item(index),
  };
}

/** The items that are shown, and how many are left out between them.
 * @param {Item} holder @param {Interest} interest @param {number} most @returns {(Item | number)[]} */
function shownItems(holder, interest, most) {
  const { count, omitted } = holder.value;
  const isAll = interest.isOpened || count + omitted <= most + 1;
  const chosen = new Set(Array(isAll ? count : Math.min(most, count)).keys());
  for (const address of chosen.size < count ? interest.addresses : []) {
    const index = holder.value.indexAt(address);
    if (index >= 0 && index < count && chosen.size < 2 * most) chosen.add(index);
  }
  /** @type {(Item | number)[]} */
  const shown = [];
  let next = 0;
  for (const index of [...chosen].sort((a, b) => a - b)) {
    if (index > next) shown.push(index - next);
    shown.push(itemOf(holder, index));
    next = index + 1;
  }
  return next < count + omitted ? [...shown, count + omitted - next] : shown;
}

/** @param {Item} holder @param {Interest} interest @param {boolean} hasCaptions @param {number} most elements */
function stripOf(holder, interest, hasCaptions, most = ELEMENTS_IN_A_ROW) {
  const { kind, type } = holder.value;
  const cells = shownItems(holder, interest, kind === 'struct' ? MOST_IN_A_ROW + 2 : most).map(
    (each) =>
      typeof each === 'number'
        ? noteCell(`+${each}`, hasCaptions ? '…' : '')
        : cellOf(each, hasCaptions ? each.name : ''),
  );
  return type.label ? [nameCell(holder), ...cells] : cells;
}

/** The cell that names a variant, or the dynamic class of an object. @param {Item} holder @returns {Cell} */
function nameCell({ value, path }) {
  return { ...noteCell(value.type.label.slice(0, LONGEST_TEXT)), value, path };
}

/** The first items, which stand for all in choosing a layout. @param {Value} value */
function sampleOf(value) {
  return Array.from({ length: Math.min(value.count, MOST_ROWS) }, (_, index) => value.item(index));
}

/** Small structs and arrays of numbers lie in one row; texts and pointers below each other.
 * @param {Value} value */
function fitsInRow(value) {
  if (value.kind === 'struct')
    return value.count <= MOST_IN_A_ROW && !sampleOf(value).some(hasParts);
  return !sampleOf(value).some(
    (item) =>
      hasParts(item) ||
      item.type.kind === TYPE_POINTER ||
      ['string', 'pointer', 'address', 'null'].includes(item.kind),
  );
}

/** @param {Item} item @param {Interest} interest */
function stripRows(item, interest) {
  const cells = stripOf(item, interest, true, MOST_ELEMENTS);
  const length = Math.ceil(cells.length / ELEMENTS_IN_A_ROW);
  return Array.from({ length }, (_, row) =>
    rowOf(
      row ? '' : item.name,
      cells.slice(row * ELEMENTS_IN_A_ROW, (row + 1) * ELEMENTS_IN_A_ROW),
    ),
  );
}

/** @param {Item} holder @param {Item} element @param {Interest} interest @param {boolean} isFirst */
function elementRow(holder, element, interest, isFirst) {
  const hasKey = holder.value.isMap;
  const index = `[${hasKey ? bareText(element.value.item(0), LONGEST_TEXT) : element.name}]`;
  const item = hasKey
    ? { ...element, path: holder.path + index, value: element.value.item(1) }
    : element;
  const cells = hasParts(item.value) ? stripOf(item, interest, isFirst) : [cellOf(item, '')];
  cells[0].element = { address: element.value.address, size: element.value.size };
  return rowOf(holder.name + index, cells);
}

/** @param {Item} item @param {Interest} interest @returns {Row[]} */
export function rowsOf(item, interest, depth = 0) {
  const { name, value } = item;
  const isWanted = () =>
    interest.isOpened || interest.addresses.some((each) => value.indexAt(each) >= 0);
  if (!hasParts(value) || (depth >= DEEPEST && !fitsInRow(value) && !isWanted()))
    return [rowOf(name, [cellOf(item, '')])];
  if (fitsInRow(value)) return stripRows(item, interest);
  const isStruct = value.kind === 'struct';
  const rows = shownItems(
    item,
    interest,
    !isStruct ? MOST_MATRIX_ROWS : depth ? MOST_ROWS / 2 : MOST_ROWS,
  ).flatMap((each, index) => {
    if (typeof each === 'number') return [rowOf('…', [noteCell(`+${each}`)])];
    if (!isStruct) return [elementRow(item, each, interest, index === 0)];
    return rowsOf(
      { ...each, name: [name, each.name].filter(Boolean).join('.') },
      interest,
      isLarge(value) ? DEEPEST : depth + 1,
    );
  });
  return value.type.label ? [rowOf(name, [nameCell(item)]), ...rows] : rows;
}

/** For a struct with just two pointers of one type: its other fields, and those two below them.
 * @param {Item} item @param {boolean} isNarrow the fields then lie below each other, without names
 * @returns {Row[] | undefined} */
export function treeNodeRows(item, isNarrow) {
  const { value } = item;
  if (value.kind !== 'struct' || value.count > MOST_IN_A_ROW + 2) return undefined;
  const fields = Array.from({ length: value.count }, (_, index) => itemOf(item, index)).flatMap(
    (field) =>
      field.value.kind === 'sequence' &&
      field.value.count === 2 &&
      field.value.item(0).type.kind === TYPE_POINTER
        ? [0, 1].map((side) => ({ ...itemOf(field, side), name: `${field.name}[${side}]` }))
        : [field],
  );
  const isLink = (/** @type {Item} */ { name, value: field }) =>
    !LEADS_BACK.test(name) && (field.type.kind === TYPE_POINTER || /^(left|right)$/.test(name));
  const [links, data] = [fields.filter(isLink), fields.filter((field) => !isLink(field))];
  if (links.length !== 2 || !data.length || fields.some((field) => hasParts(field.value)))
    return undefined;
  const types = links.map(({ value: { type } }) => type);
  if (
    types.every(({ kind }) => kind === TYPE_POINTER)
      ? types[0] !== types[1]
      : links.some((each) => each.value.kind === 'number')
  )
    return undefined;
  const below = links.map((link) => ({ ...cellOf(link, ''), caption: '', isNarrow }));
  for (const cell of isNarrow ? below : []) if (/^(NULL|None)$/.test(cell.text)) cell.text = '∅';
  const above = isNarrow
    ? data.map((field) => rowOf('', [cellOf(field, '')]))
    : [
        rowOf(
          '',
          data.map((field) => cellOf(field, field.name)),
        ),
      ];
  return [...above, { ...rowOf('', below), hasLinks: true }];
}
