// A frame or an object in the picture, and the room that its cells take.

/**
 * @import { Value } from '../data/value.js'
 * @import { Cell, Row } from './cells.js'
 * @typedef {{x: number, y: number, width: number, height: number}} Rect
 * @typedef {{address: number, size: number}} Span
 * @typedef {'frame' | 'object' | 'dangling'} BoxKind
 */

// The widths of a character in the two fonts of picture.css.
const LETTER = 7.9;
const SMALL_LETTER = 6.1;
const PADDING = 7;
const TITLE_LETTER = 6.7;
const TITLE_HEIGHT = 14;
const NARROWEST = 33;
const NARROWEST_LINK = 18;
const CELL_HEIGHT = 21;
const LINK_HEIGHT = 15;
export const CAPTION_HEIGHT = 11;
export const FRAME_HEAD = 21;
export const LONGEST_LABEL = 20;
export const LONGEST_TITLE = 40;

/** @param {Rect} a @param {Rect} b */
export function overlap(a, b, gap = 0) {
  return (
    a.x < b.x + b.width + gap &&
    b.x < a.x + a.width + gap &&
    a.y < b.y + b.height + gap &&
    b.y < a.y + a.height + gap
  );
}

/** @param {Rect[]} rects @returns {Rect} */
export function around(rects) {
  let [x, y, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const each of rects) {
    x = Math.min(x, each.x);
    y = Math.min(y, each.y);
    right = Math.max(right, each.x + each.width);
    bottom = Math.max(bottom, each.y + each.height);
  }
  return { x, y, width: right - x, height: bottom - y };
}

/** @param {Span | undefined} span @param {number} address */
function isIn(span, address) {
  return span?.address && address >= span.address && address < span.address + span.size;
}

/** @param {Cell} cell */
function widthOf({ text, caption, value, isNarrow }) {
  if (isNarrow) return NARROWEST_LINK;
  const letter = value?.kind === 'null' ? SMALL_LETTER : LETTER;
  return Math.ceil(
    Math.max(NARROWEST, text.length * letter + 8, caption.length * SMALL_LETTER + 6),
  );
}

export class Box {
  /** @param {BoxKind} kind @param {string} key the same for as long as the thing lasts
   * @param {string} title @param {Row[]} rows */
  constructor(kind, key, title, rows, isArray = false) {
    this.kind = kind;
    this.key = key;
    this.title = title;
    this.rows = rows;
    this.cells = rows.flatMap((row) => row.cells);
    this.address = this.size = 0;
    this.isArray = isArray;
    /** The same for objects of one type. */
    this.shape = '';
    /** @type {Span[]} the memory that it stands for, besides its cells */
    this.spans = [];
    /** It is a variable that would make its frame too large. */
    this.isVariable = false;
    /** @type {number | undefined} of a frame's thread, if there are several */
    this.lane = undefined;
    /** @type {Value | undefined} of an object */
    this.value = undefined;
    this.isOverrun = this.hasTitle = false;
    /** A node of a binary tree has its two links in a row of their own. */
    this.isTreeNode = rows.some((row) => row.hasLinks);
    this.x = this.y = this.width = this.height = 0;
    const longest = Math.max(0, ...rows.map(({ label }) => Math.min(label.length, LONGEST_LABEL)));
    this.labelWidth = longest && Math.ceil(longest * LETTER) + 2 * PADDING;
    this.hasCellsElsewhere = this.cells.some(({ value }) => value?.parent?.stored);
    this.measure();
  }

  /** Rows of as many cells share their columns. */
  measure() {
    const inset = this.kind === 'frame' ? PADDING : 0;
    /** @type {Map<number, number[]>} */
    const columns = new Map();
    for (const { cells } of this.rows) {
      const widths = columns.get(cells.length) ?? [];
      cells.forEach((cell, i) => (widths[i] = Math.max(widths[i] ?? 0, widthOf(cell))));
      columns.set(cells.length, widths);
    }
    this.height = this.kind === 'frame' ? FRAME_HEAD : 0;
    this.width = this.kind === 'frame' ? Math.ceil(this.title.length * LETTER) + 2 * PADDING : 0;
    for (const row of this.rows) {
      row.y = this.height;
      row.height =
        (row.hasLinks ? LINK_HEIGHT : CELL_HEIGHT) +
        (row.cells.some(({ caption }) => caption) ? CAPTION_HEIGHT : 0);
      let x = (row.label || this.kind !== 'frame' ? this.labelWidth : 0) || inset;
      row.cells.forEach((cell, i) => {
        const shared =
          this.kind === 'frame' || this.isTreeNode ? undefined : columns.get(row.cells.length);
        Object.assign(cell, {
          x,
          y: row.y,
          width: shared?.[i] ?? widthOf(cell),
          height: row.height,
        });
        x += cell.width;
      });
      this.width = Math.max(this.width, x + inset);
      this.height += row.height + (inset && 3);
    }
    this.height += inset && 2;
    for (const { cells } of this.kind === 'frame' ? [] : this.rows) {
      const last = cells[cells.length - 1];
      const spare = this.width - last.x - last.width;
      if (!this.isTreeNode && (cells.length === 1 || !this.isArray)) last.width += spare;
      for (const [i, cell] of this.isTreeNode ? cells.entries() : []) {
        cell.x += (i * spare) / cells.length;
        cell.width += spare / cells.length;
      }
    }
  }

  /** @param {number} address */
  cellAt(address) {
    return (
      this.cells.find((cell) => isIn(cell, address)) ??
      this.cells.find((cell) => isIn(cell.element, address))
    );
  }

  /** @param {number} address */
  holds(address) {
    return Boolean(
      isIn(this, address) ||
      this.spans.some((span) => isIn(span, address)) ||
      (this.hasCellsElsewhere && this.cellAt(address)),
    );
  }

  /** The room of an object's title, which stands above it. @returns {Rect} */
  get titleRect() {
    const width = Math.min(this.title.length, LONGEST_TITLE) * TITLE_LETTER;
    return { x: this.x, y: this.y - TITLE_HEIGHT, width, height: TITLE_HEIGHT };
  }

  /** In the picture's coordinates. @param {Cell} cell @returns {Rect} */
  rectOf({ x, y, width, height }) {
    return { x: this.x + x, y: this.y + y, width, height };
  }
}
