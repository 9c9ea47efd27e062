// The boxes of a step, and which box each pointer leads to.
import { NONE } from '../data/steps.js';
import { shapeOf, Value } from '../data/value.js';
import { Box } from './box.js';
import { isLarge, noteCell, points, rowOf, rowsOf, treeNodeRows } from './cells.js';
import { changedValues } from './changed.js';
import { Frames } from './frames.js';
import { linkCells } from './trees.js';

/**
 * @import { Trace } from '../data/trace.js'
 * @import { Cell, Item } from './cells.js'
 *
 * @typedef {object} View
 * @property {number} step at which the values are read
 * @property {number} top the latest step of the thread that is looked at
 * @property {number} since the step after which a change is highlighted, or NONE
 * @property {boolean} isNarrow whether the nodes of trees are drawn narrow
 * @property {Set<string>} opened the keys of boxes and the addresses of targets that the reader has asked for
 *
 * @typedef {{cell: Cell, isSpared: boolean, isFar?: boolean}} Lead a pointer; one that is spared is followed only on request
 */

const MOST_HEAP_ROWS = 70;
const FEWEST_OF_A_SENTINEL = 2;
/** @type {Record<string, string | undefined>} */
const DANGLING = { freed: 'freed', returned: 'returned', 'past-end': 'past the end' };

/** @param {Value} value */
function titleOf(value) {
  if (!value.isExtent || !value.count) return value.type.name;
  return `${value.item(0).type.name}[${value.count + value.omitted}]`;
}

/** Where the target begins in a long array, if that is behind the elements that have cells; else 0.
 * @param {Box | undefined} holder @param {Value} target */
function indexBehindCells(holder, target) {
  const array = holder?.value;
  const index = array?.layout?.kept && array.omitted ? array.indexAt(target.address) : 0;
  return array && index >= array.count ? index : 0;
}

export class Graph {
  /** @param {Trace} trace @param {View} view @param {number[]} addresses that must have cells
   * @param {boolean} isNear whether the pointers of far objects, and of those that are drawn in part, are followed only on request
   * @param {Value[]} changed */
  constructor(trace, view, addresses = [], isNear = false, changed = []) {
    this.trace = trace;
    this.view = view;
    this.isNear = isNear;
    this.changed = changed;
    this.interestIn = (/** @type {string} */ key) => ({
      addresses,
      isOpened: view.opened.has(key),
    });
    /** Among large structs, all that can be reached would be a tangle. So only the current frame's own targets are drawn. */
    this.isSparing = trace
      .variablesAt(view.top, view.step)
      .some(({ value }) => value.pointee && isLarge(value.target() ?? value));
    const column = new Frames(trace, view, this.interestIn, this.isSparing);
    this.frames = column.boxes;
    this.current = column.current;
    /** @type {Box[]} */
    this.objects = [];
    this.rowsLeft = MOST_HEAP_ROWS;
    const apart = column.apart.map(({ item, title }) =>
      Object.assign(this.addObject(item, title), { isVariable: true }),
    );
    const leads = [...column.byInterest, ...apart].flatMap((box) =>
      box.cells.map((cell) => ({ cell, isSpared: this.isSparing && box !== this.current })),
    );
    for (const lead of leads) leads.push(...this.follow(lead));
    this.addChanged();
    this.connect();
  }

  /** Makes the graph with a cell for all that has changed, and for each element that a pointer leads to.
   * @param {Trace} trace @param {View} view */
  static at(trace, view) {
    const changed = changedValues(trace, view.step, view.since);
    const written = changed.map(({ address }) => address).filter(Boolean);
    const whole = new Graph(trace, view, written, false, changed);
    const first = whole.isCrowded ? new Graph(trace, view, written, true, changed) : whole;
    const missed = first.boxes
      .flatMap((box) => box.cells)
      .flatMap(({ target, value }) =>
        value &&
        target &&
        target.kind !== 'dangling' &&
        target.address !== value.pointee &&
        !target.cellAt(value.pointee)
          ? [value.pointee]
          : [],
      );
    return missed.length
      ? new Graph(trace, view, [...written, ...missed], first.isNear, changed)
      : first;
  }

  /** A piece of a structure of tall objects would only push the present ones out of sight. */
  get isCrowded() {
    return this.rowsLeft <= 0 && this.objects.length < MOST_HEAP_ROWS / 3;
  }

  get boxes() {
    return [...this.frames, ...this.objects];
  }

  /** @param {number} address */
  holderOf(address) {
    const holds = (/** @type {Box} */ box) => box.holds(address);
    return this.frames.find(holds) ?? this.objects.find(holds);
  }

  /** @param {Value} pointer @param {Value} absent */
  danglingBox(pointer, absent) {
    const key =
      absent.absence === 'freed'
        ? String(pointer.stored?.block || pointer.pointee)
        : `${absent.absence} ${pointer.pointee}`;
    const known = this.objects.find((box) => box.kind === 'dangling' && box.key === key);
    if (known) return known;
    const line = /:(\d+)/.exec(absent.text)?.[1];
    const box = new Box('dangling', key, '', [
      rowOf('', [noteCell(line ? `line ${line}` : '', `✖ ${DANGLING[absent.absence]}`)]),
    ]);
    this.objects.push(box);
    return box;
  }

  /** The new box replaces any that shows a part of its object. @param {Item} item @param {string} title */
  addObject({ path, value, firstIndex }, title) {
    const item = { name: '', path, value, firstIndex };
    let key = String(value.address || `object ${value.object}`);
    while (
      this.objects.some((box) => box.key === key && (box.kind === 'dangling' || box.isVariable))
    )
      key += '+';
    const rows = treeNodeRows(item, this.view.isNarrow) ?? rowsOf(item, this.interestIn(key));
    const box = new Box('object', key, title, rows, value.kind === 'sequence');
    Object.assign(box, {
      value,
      address: value.address,
      size: value.size || 1,
      shape: shapeOf(value.type),
    });
    if (value.isContainer && value.count && value.stored?.address) {
      const size = (value.count + value.omitted) * value.item(0).size;
      box.spans.push({ address: value.stored.address, size });
    }
    if (box.isTreeNode && this.view.isNarrow)
      box.title += `: ${box.cells
        .slice(0, -2)
        .map(({ name }) => name)
        .join(', ')}`;
    this.objects = this.objects.filter((other) => other.isVariable || !box.holds(other.address));
    this.objects.push(box);
    this.rowsLeft -= box.isTreeNode ? 1 : rows.length;
    return box;
  }

  /** All of the object that a pointer leads into. @param {Value} pointer */
  wholeTarget(pointer) {
    const { trace, view } = this;
    const isResult = pointer.object === NONE && trace.contents.hasLog;
    const object = isResult
      ? trace.calls.resultTarget[trace.steps.call[view.step]]
      : (pointer.stored?.link?.object ?? NONE);
    if (object === NONE) return isResult ? undefined : pointer.target();
    return Value.ofObject(trace, view.step, object);
  }

  /** Returns the pointers of what it finds. @param {Lead} lead @returns {Lead[]} */
  follow({ cell, isSpared, isFar }) {
    const pointer = cell.value;
    const target = pointer?.pointee ? this.wholeTarget(pointer) : undefined;
    if (!pointer || !target) return [];
    if (DANGLING[target.absence] && !target.layout) cell.target = this.danglingBox(pointer, target);
    const isWanted =
      this.view.opened.has(`to ${pointer.pointee}`) || (!isSpared && this.rowsLeft > 0);
    if ((target.kind === 'absent' && !target.layout) || !isWanted) return [];
    const holder = this.holderOf(pointer.pointee);
    const isBetter =
      holder?.kind === 'object' &&
      !holder.isVariable &&
      holder.address >= target.address &&
      holder.address < target.address + target.size &&
      (target.size > holder.size ||
        (target.size === holder.size && holder.isArray && target.kind === 'struct'));
    // A pool of bytes is drawn as a text, and does not stand for the structs that lie in it.
    const isInPool =
      target.kind === 'struct' &&
      holder?.address !== target.address &&
      holder?.cellAt(pointer.pointee)?.value?.kind === 'string' &&
      (holder.cellAt(pointer.pointee)?.size ?? 0) > target.size;
    const firstIndex = indexBehindCells(holder, target);
    if (holder && !isBetter && !isInPool && !firstIndex) return [];
    const title = holder && firstIndex ? `more of ${holder.title}` : titleOf(target);
    const box = this.addObject({ name: '', path: '', value: target, firstIndex }, title);
    // The first box that holds an address is the one that arrows lead to.
    if (isInPool || firstIndex) this.objects.unshift(...this.objects.splice(-1));
    const isPartlyDrawn = box.cells.some(({ value }) => !value);
    const spares = this.isSparing || isLarge(target) || (this.isNear && (isFar || isPartlyDrawn));
    return box.cells.map((each) => ({ cell: each, isSpared: spares, isFar: true }));
  }

  /** What this thread has written is drawn, even if no box that is drawn leads to it. */
  addChanged() {
    const { trace, view } = this;
    const before = trace.steps.previousInThread[view.top];
    for (const value of before === NONE ? [] : this.changed) {
      const writer = trace.objects.writerOf(trace.objects.latest(value.cell, view.step));
      if (!value.address || !writer || this.holderOf(value.address)) continue;
      if (trace.threadOf(trace.stepNumbered(writer.number)) !== trace.threadOf(view.top)) continue;
      const whole = Value.ofObject(trace, view.step, value.object);
      const name = trace.listAt(before).find(({ object }) => object === value.object)?.name;
      if (!this.objects.some((box) => box.address === whole.address && box.size === whole.size))
        this.addObject({ name: '', path: name ?? '', value: whole }, name ?? titleOf(whole));
    }
  }

  connect() {
    const { boxes } = this;
    for (const cell of boxes.flatMap((box) => box.cells)) {
      const { value } = cell;
      if (!value || !points(value) || cell.target) continue;
      const start = this.objects.find((box) => box.address === value.pointee);
      cell.target = start ?? this.holderOf(value.pointee);
    }
    boxes.forEach((box) => this.markOverruns(box));
    this.quietSentinels();
  }

  /** A text or a frame's variable is marked as a cell, and anything else as a box. @param {Box} box */
  markOverruns(box) {
    for (const cell of box.cells) {
      const overrun = cell.value && this.trace.objects.overruns.get(cell.value.object);
      if (!overrun || overrun.step > this.view.step) continue;
      if (box.kind === 'object' && box.address === overrun.start) box.isOverrun = true;
      else if (cell.value?.kind === 'string' && cell.value.stored?.address === overrun.start)
        cell.isOverrun = true;
      else
        cell.isOverrun = this.trace.objects.address[cell.value?.object ?? NONE] === overrun.start;
    }
  }

  /** Arrows from each leaf to a node that stands for "no child" would hide the tree. */
  quietSentinels() {
    const nodes = this.objects.filter((box) => box.isTreeNode);
    const sentinels = new Set(
      nodes.flatMap((node) => {
        const [left, right] = linkCells(node);
        return left.target && left.value?.pointee === right.value?.pointee
          ? [left.value?.pointee]
          : [];
      }),
    );
    const cells = nodes.flatMap((box) => box.cells);
    for (const address of sentinels) {
      const leading = cells.filter(({ value }) => value?.pointee === address);
      // Halfway through a rotation, both links of one node may lead to the same child.
      if (leading.length <= FEWEST_OF_A_SENTINEL && nodes.length > 2) continue;
      for (const cell of leading) Object.assign(cell, { isQuiet: true, text: 'nil' });
    }
  }
}
