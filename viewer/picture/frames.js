// The column of frames: the globals, and the calls of each thread.
import { laneOf } from '../shell/lanes.js';
import { Box } from './box.js';
import { cellOf, noteCell, points, rowOf, rowsOf } from './cells.js';

/**
 * @import { Frame, Trace, Variable } from '../data/trace.js'
 * @import { Interest, Item, Row } from './cells.js'
 * @import { View } from './graph.js'
 * @typedef {{item: Item, title: string}} Apart a variable that gets a box of its own
 */

const MOST_FRAMES = 8;
const MOST_OTHER_THREADS = 5;
const MOST_ROWS = 24;
const MOST_CALLER_ROWS = 10;
const MOST_ROWS_OF_A_VARIABLE = 3;
const MOST_IN_A_ROW = 4;
const LONGEST_IN_A_ROW = 8;
const LONGEST_TITLE = 32;

export class Frames {
  /** @param {Trace} trace @param {View} view @param {(key: string) => Interest} interestIn
   * @param {boolean} isSparing */
  constructor(trace, view, interestIn, isSparing) {
    this.trace = trace;
    this.view = view;
    this.interestIn = interestIn;
    /** @type {Apart[]} */
    this.apart = [];
    /** @type {Map<number, Variable>} */
    this.globals = new Map();
    const own = this.ownBoxes(isSparing ? 2 : MOST_FRAMES);
    this.current = own[own.length - 1];
    const isBefore = (/** @type {number} */ step) =>
      trace.threadOf(step).number < trace.threadOf(view.top).number;
    const others = trace.otherThreadsAt(view.top, view.step, MOST_OTHER_THREADS);
    const boxAt = (/** @type {number} */ step) =>
      this.frameBox({ call: trace.steps.call[step], step });
    /** From the top down. */
    this.boxes = [
      ...others.filter(isBefore).map(boxAt),
      ...own,
      ...others.filter((step) => !isBefore(step)).map(boxAt),
    ];
    const globals = [...this.globals.values()].sort((a, b) => a.value.object - b.value.object);
    const box = this.boxOf('globals', 'globals', globals, false);
    if (box.rows.length) this.boxes.unshift(box);
    /** The current frame's pointers are followed first. */
    this.byInterest = [...new Set([...own.toReversed(), ...this.boxes])];
  }

  /** The boxes of this thread: its innermost frames, and its outermost. @param {number} most */
  ownBoxes(most) {
    const { trace, view } = this;
    const frames = trace.framesAt(view.top, most);
    const leftOut = trace.calls.depth[trace.steps.call[view.top]] - frames.length;
    if (leftOut && most > 2) frames[most - 1] = trace.outermostAt(view.top);
    const boxes = frames.reverse().map((frame) => this.frameBox(frame));
    if (leftOut)
      boxes.splice(most > 2 ? 1 : 0, 0, new Box('frame', 'more', `… ${leftOut} more`, []));
    return boxes;
  }

  /** @param {Frame} frame */
  frameBox({ call, step }) {
    const { trace, view } = this;
    const variables = trace.variablesAt(step, view.step);
    for (const each of variables) if (each.isStatic) this.globals.set(each.value.object, each);
    const own = variables.filter(({ isStatic }) => !isStatic);
    const result = step === view.step ? trace.resultAt(step) : undefined;
    if (result?.pointee) own.push({ name: 'returns', isStatic: false, value: result });
    const { name } = trace.functionOf(call);
    const title = name.length > LONGEST_TITLE ? `…${name.slice(1 - LONGEST_TITLE)}` : name;
    const hasThreads = trace.threads.length > 1;
    const where = hasThreads
      ? `T${trace.calls.thread[call]} ${title}:${trace.placeOf(step).line}`
      : title;
    const isCompact = hasThreads || step !== view.top;
    const box = this.boxOf(`call ${call}`, where, own, isCompact, title);
    if (hasThreads) box.lane = laneOf(trace, trace.threadOf(step));
    return box;
  }

  /** @param {string} key @param {string} title @param {Variable[]} variables
   * @param {boolean} isCompact short values share rows @param {string} owner */
  boxOf(key, title, variables, isCompact, owner = '') {
    const interest = this.interestIn(key);
    const room = interest.isOpened ? Infinity : isCompact ? MOST_CALLER_ROWS : MOST_ROWS;
    /** @type {Row[]} */
    const rows = [];
    const spans = [];
    let leftOut = 0;
    for (const { name, value } of variables) {
      const item = { name, path: name, value };
      const own = value.kind === 'sequence' ? undefined : rowsOf(item, interest, 1);
      if (
        !own ||
        own.length > MOST_ROWS_OF_A_VARIABLE ||
        own.some(({ cells }) => cells.length > MOST_IN_A_ROW)
      ) {
        this.apart.push({ item, title: owner ? `${name} in ${owner}` : name });
      } else if (rows.length >= room && !interest.addresses.includes(value.address)) {
        leftOut++;
      } else {
        spans.push({ address: value.address, size: value.size });
        if (isCompact && !value.count) addToStrip(rows, item);
        else rows.push(...own);
      }
    }
    if (leftOut) rows.push(rowOf('…', [noteCell(`+${leftOut}`)]));
    const box = new Box('frame', key, title, rows.map(withPointerLast).map(withLabelIfAlone));
    box.spans = spans;
    return box;
  }
}

/** @param {Row} row */
function hasPointer({ cells }) {
  return cells.some(({ value }) => value && points(value));
}

/** A row has at most one pointer. @param {Row[]} rows @param {Item} item */
function addToStrip(rows, item) {
  const cell = cellOf(item, item.name);
  const alone = rowOf('', [cell]);
  const isShort = (/** @type {Row} */ { cells }) =>
    cells.every(({ text, caption }) => Math.max(text.length, caption.length) <= LONGEST_IN_A_ROW);
  const row = rows.find(
    (each) =>
      !each.label &&
      each.cells.length < MOST_IN_A_ROW &&
      isShort(each) &&
      isShort(alone) &&
      !(hasPointer(each) && hasPointer(alone)),
  );
  if (row) row.cells.push(cell);
  else rows.push(alone);
}

/** A name beside the cell takes less height than one above it. @param {Row} row */
function withLabelIfAlone(row) {
  const [cell] = row.cells;
  if (row.label || row.cells.length > 1 || !cell.value || cell.caption !== cell.name) return row;
  return rowOf(cell.name, [{ ...cell, caption: '' }]);
}

/** A row's pointer goes last, so that its arrow crosses no other cell. @param {Row} row */
function withPointerLast(row) {
  const rank = (/** @type {Row['cells'][0]} */ { value }) =>
    Number(value !== undefined && (points(value) || value.kind === 'null'));
  return row.label ? row : { ...row, cells: row.cells.toSorted((a, b) => rank(a) - rank(b)) };
}
