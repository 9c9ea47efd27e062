// Indexes the objects and their changes, as writer/export/page/object_store.c has written them.
// The export has worked out what changed, when and by whom. This only looks it up.
import { Cursor, firstWhere } from './bytes.js';
import { NONE } from './steps.js';

/**
 * @import { Contents } from './trace.js'
 * @import { Type, ValueStore } from './value-store.js'
 *
 * @typedef {object} Layout how an object divides into cells; see model/objects.h
 * @property {Type} type
 * @property {number} size
 * @property {number} cells
 * @property {number} length of an array
 * @property {number} kept of its elements
 * @property {Layout[]} parts a struct's members, or an array's element
 * @property {number[]} firstCells of the members
 *
 * @typedef {{place: number, function: number, number: number}} Writer `number` is its step's
 */

const [LATER, BEGIN, CHANGE] = [0, 1, 2];
const CODES = 4;
const [OVERRUN, ESCAPE, RACE] = [0, 1, 3];

/** @param {Contents} contents */
function linkLayouts({ layouts, types }) {
  /** @type {Layout[]} */
  const linked = [];
  for (const layout of layouts) {
    const parts = layout.parts.map((part) => linked[part]);
    let cell = 0;
    const firstCells = parts.map(({ cells }) => (cell += cells) - cells);
    linked.push({ ...layout, type: types[layout.type], parts, firstCells });
  }
  return linked;
}

/** Cells are numbered through all objects, and changes in the order of their steps. */
export class Objects {
  /** @param {Uint8Array} bytes @param {Contents} contents @param {ValueStore} values
   * @param {Float64Array} numbers of the steps */
  constructor(bytes, contents, values, numbers) {
    const { objectCount, changeCount } = contents;
    this.bytes = bytes;
    this.values = values;
    this.numbers = numbers;
    this.layouts = linkLayouts(contents);
    this.layout = new Int32Array(objectCount);
    this.address = new Float64Array(objectCount);
    this.firstStep = new Int32Array(objectCount);
    this.firstCell = new Int32Array(objectCount + 1);
    /** Whether its numbers and pointers are certain at every step. */
    this.isPrivate = new Uint8Array(objectCount);
    /** @type {number[]} the changes that race with the write before them, in order */
    this.races = [];
    /** @type {Map<number, {step: number, start: number}>} for an object, the first write past the end of what it shows */
    this.overruns = new Map();
    this.changes = {
      step: new Int32Array(changeCount),
      cell: new Int32Array(changeCount),
      isOpen: new Uint8Array(changeCount),
      /** The thread that had written the cell before, if that was another one; else 0. */
      overwritten: new Uint32Array(changeCount),
      at: new Uint32Array(changeCount),
    };
    this.index();
    /** For each cell, where its changes begin in `byCell`. */
    this.starts = new Int32Array(this.firstCell[objectCount] + 1);
    this.byCell = new Int32Array(changeCount);
    this.sortByCell();
  }

  index() {
    const { changes, firstCell } = this;
    const cursor = new Cursor(this.bytes);
    let [step, count, object, address, change] = [0, 0, 0, 0, 0];
    while (cursor.at < this.bytes.length) {
      const head = cursor.number();
      const code = head % CODES;
      const detail = (head - code) / CODES;
      if (code === LATER) {
        step += detail;
      } else if (code === BEGIN) {
        object = count++;
        this.layout[object] = detail >> 1;
        this.isPrivate[object] = detail & 1;
        this.address[object] = address += cursor.signed();
        this.firstStep[object] = step;
        firstCell[count] = firstCell[object] + this.layouts[detail >> 1].cells;
      } else if (code === CHANGE) {
        object += cursor.signed();
        changes.step[change] = step;
        changes.cell[change] = firstCell[object] + (detail >> 1);
        changes.isOpen[change] = detail & 1;
        changes.at[change++] = cursor.at;
        skipWriter(cursor);
        cursor.skip();
      } else if (detail === OVERRUN) {
        const [overrun, start] = [cursor.number(), cursor.number()];
        if (!this.overruns.has(overrun)) this.overruns.set(overrun, { step, start });
      } else if (detail === ESCAPE) {
        this.isPrivate[count - cursor.number()] = 0;
      } else {
        changes.overwritten[change - 1] = cursor.number();
        if (detail === RACE) this.races.push(change - 1);
      }
    }
  }

  sortByCell() {
    const { starts, byCell } = this;
    const { cell } = this.changes;
    for (let change = 0; change < cell.length; change++) starts[cell[change]]++;
    for (let i = 1; i < starts.length; i++) starts[i] += starts[i - 1];
    for (let change = cell.length - 1; change >= 0; change--)
      byCell[--starts[cell[change]]] = change;
  }

  /** @param {number} cell */
  objectOf(cell) {
    return firstWhere(0, this.firstCell.length, (object) => this.firstCell[object] > cell) - 1;
  }

  /** @param {number} cell */
  changesOf(cell) {
    return this.byCell.subarray(this.starts[cell], this.starts[cell + 1]);
  }

  /** The change that the cell shows at the step; NONE while it is unset. It takes no function, as
   * firstWhere() does, since a move needs thousands of these searches.
   * @param {number} cell @param {number} step */
  latest(cell, step) {
    let low = this.starts[cell];
    let high = this.starts[cell + 1];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.changes.step[this.byCell[middle]] > step) high = middle;
      else low = middle + 1;
    }
    return low > this.starts[cell] ? this.byCell[low - 1] : NONE;
  }

  /** The first change that a later step than this one shows. @param {number} step */
  firstAfter(step) {
    return firstWhere(0, this.byCell.length, (change) => this.changes.step[change] > step);
  }

  /** @param {number} change */
  isRace(change) {
    const { races } = this;
    return races[firstWhere(0, races.length, (i) => races[i] >= change)] === change;
  }

  /** @param {number} change */
  storedBy(change) {
    const cursor = new Cursor(this.bytes, this.changes.at[change]);
    skipWriter(cursor);
    cursor.number();
    return this.values.read(cursor);
  }

  /** Undefined where the line is not known. @param {number} change @returns {Writer | undefined} */
  writerOf(change) {
    const cursor = new Cursor(this.bytes, this.changes.at[change]);
    const place = cursor.number() - 1;
    if (place === NONE) return undefined;
    const before = this.numbers[this.changes.step[change] - 1] ?? 0;
    return { place, function: cursor.number(), number: before - cursor.signed() };
  }
}

/** @param {Cursor} cursor */
function skipWriter(cursor) {
  if (!cursor.number()) return;
  cursor.number();
  cursor.number();
}
