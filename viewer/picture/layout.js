// Gives each box its place, which it keeps from one step to the next.
import { NONE } from '../data/steps.js';
import { around, overlap } from './box.js';
import { Graph } from './graph.js';
import { shapesOf } from './shapes.js';
import { hangsWell, markStandIn } from './trees.js';

/**
 * @import { Box, Rect } from './box.js'
 * @import { Shape } from './shapes.js'
 * @typedef {{x: number, y: number, area: Rect, hasTitle: boolean}} Spot from the heap's corner; `area`
 *   is that of its whole shape
 */

const MARGIN = 10;
const FRAME_GAP = 7;
const HEAP_GAP = 44;
// The arrows from an array's rows fan out, and each needs some room.
const ARROW_ROOM = 9;
const NARROWEST_FRAME = 120;
const SHAPE_GAP = 34;
const HEAP_TOP = 30;
export const STEPS_AHEAD = [5, 12, 24, 48, 100, 200, 400];
const MOST_ROWS_TO_PLAN_FOR = 28;
const WIDEST_NEIGHBOUR = 400;
// What the heap has of a laptop's pane, at a scale that is easy to read.
const USUAL_ROOM = { width: 860, height: 520 };
const MOST_SPOTS = 2000;

/** Each object with the box that first points to it, starting from the outermost frame.
 * @param {Graph} graph */
function firstHolders(graph) {
  /** @type {Map<Box, Box | undefined>} */
  const found = new Map(
    graph.objects.filter((box) => box.isVariable).map((box) => [box, undefined]),
  );
  const follow = (/** @type {Box} */ holder) => {
    for (const { target } of holder.cells) {
      if (!target || target.kind === 'frame' || found.has(target)) continue;
      found.set(target, holder);
      follow(target);
    }
  };
  [...graph.frames, ...found.keys()].forEach(follow);
  for (const box of graph.objects) if (!found.has(box)) found.set(box, undefined);
  return found;
}

/** @param {Box} box */
function mayLink({ kind, isArray, isVariable, cells }) {
  return kind === 'object' && !isArray && !isVariable && cells.length > 1;
}

/** The present graph, and those of some later steps of its thread. Room for more than a small
 * picture would only push the present objects out of sight.
 * @param {Graph} graph @param {Box[]} newcomers */
function withLaterOnes(graph, newcomers) {
  const { trace } = graph;
  const graphs = [graph];
  /** @type {Map<string, number>} */
  const rows = new Map();
  const isRoomFor = (/** @type {Graph} */ { objects }) => {
    for (const box of objects.filter(mayLink))
      rows.set(box.key, box.isTreeNode ? 1 : box.rows.length);
    return [...rows.values()].reduce((a, b) => a + b, 0) <= MOST_ROWS_TO_PLAN_FOR;
  };
  if (graph.isSparing || !newcomers.some(mayLink) || !isRoomFor(graph)) return graphs;
  for (let step = graph.view.top, ahead = 1; ahead <= Math.max(...STEPS_AHEAD); ahead++) {
    const isLast = step === trace.threadOf(step).lastStep;
    const later =
      (STEPS_AHEAD.includes(ahead) || isLast) &&
      new Graph(trace, { ...graph.view, step, top: step, since: NONE });
    if (later && !isRoomFor(later)) break;
    if (later) graphs.push(later);
    if (isLast) break;
    step = trace.steps.nextInThread[step];
  }
  return graphs;
}

/** The first free place at or below the wanted one. What would make the first column too tall for
 * the pane starts another, if there is room for that. @param {Rect} wanted @param {Rect[]} taken */
function freeArea(wanted, taken) {
  const area = { ...wanted };
  for (const other of taken.sort((a, b) => a.y - b.y)) {
    if (overlap(area, other, SHAPE_GAP - 1)) area.y = other.y + other.height + SHAPE_GAP;
  }
  if (area.x || area.y === wanted.y || area.y + area.height <= USUAL_ROOM.height) return area;
  const x = Math.max(...taken.map((other) => other.x + other.width)) + HEAP_GAP;
  return x + area.width <= USUAL_ROOM.width ? { ...area, x, y: 0 } : area;
}

export class Layout {
  constructor() {
    /** @type {Map<string, Spot>} */
    this.spots = new Map();
    this.frameWidth = NARROWEST_FRAME;
    this.width = this.height = 0;
  }

  /** @param {Box} box @returns {Rect | undefined} */
  rectOf({ key, width, height }) {
    const spot = this.spots.get(key);
    return spot && { x: spot.x, y: spot.y, width, height };
  }

  /** The boxes that have a place which no other box has taken while they were not drawn. @param {Box[]} objects */
  settledOf(objects) {
    /** @type {Map<Box, Rect>} */
    const settled = new Map();
    /** @type {Rect[]} */
    const taken = [];
    for (const box of objects) {
      const rect = this.rectOf(box);
      if (!rect) continue;
      const { height } = box.titleRect;
      const used = box.isVariable
        ? { ...rect, y: rect.y - height, height: rect.height + height }
        : rect;
      if (taken.some((other) => overlap(used, other, 4))) continue;
      settled.set(box, rect);
      taken.push(used);
    }
    return settled;
  }

  /** @param {Shape} shape @param {{x: number, y: number}} wanted @param {Rect[]} taken */
  place({ rects, area: { width, height } }, wanted, taken) {
    const area = freeArea(
      { x: Math.max(wanted.x, 0), y: Math.max(wanted.y, 0), width, height },
      taken,
    );
    let hasTitle = true;
    for (const [key, { x, y }] of [...rects].sort(([, a], [, b]) => a.y - b.y || a.x - b.x)) {
      this.spots.set(key, { x: area.x + x, y: area.y + y, area, hasTitle });
      hasTitle = false;
    }
  }

  /** Where a member has been, or else beside what points to it. @param {Shape} shape @param {Box[]} members
   * @param {Map<Box, Rect>} settled @param {Box | undefined} pointer */
  wantedFor(shape, members, settled, pointer) {
    for (const box of members) {
      const [was, within] = [settled.get(box), shape.rects.get(box.key)];
      if (was && within) return { x: was.x - within.x, y: was.y - within.y };
    }
    const holder = pointer && this.rectOf(pointer);
    if (!holder || holder.width >= WIDEST_NEIGHBOUR) return { x: 0, y: 0 };
    const gap = HEAP_GAP + (pointer.isArray ? ARROW_ROOM * pointer.rows.length : 0);
    return { x: holder.x + holder.width + gap, y: holder.y };
  }

  /** A shape is placed anew only if it has a new member. @param {Graph} graph */
  placeObjects(graph) {
    const pointers = firstHolders(graph);
    const order = [...pointers.keys()];
    const nodes = order.filter((box) => box.isTreeNode);
    markStandIn(nodes);
    const misplaced = hangsWell(nodes, (box) => this.rectOf(box)) ? [] : nodes;
    const before = new Map(order.map((box) => [box, this.spots.get(box.key)?.area]));
    for (const { key } of misplaced) this.spots.delete(key);
    const settled = this.settledOf(order);
    if (settled.size === order.length) return;
    const graphs = withLaterOnes(
      graph,
      order.filter((box) => !settled.has(box)),
    );
    for (const { width } of graphs.flatMap(({ frames }) => frames))
      this.frameWidth = Math.max(this.frameWidth, width);
    const shapes = shapesOf(graphs, order);
    for (const box of order) {
      const shape = !settled.has(box) && shapes.find(({ rects }) => rects.has(box.key));
      if (!shape) continue;
      const members = order.filter(({ key }) => shape.rects.has(key));
      // A tree is drawn anew from its old corner, as any one of its nodes may have moved far.
      const corner = box.isTreeNode && members.length > 1 ? before.get(members[0]) : undefined;
      const wanted = corner ?? this.wantedFor(shape, members, settled, pointers.get(box));
      const own = new Set(members.map((member) => before.get(member)));
      const taken = [...settled]
        .filter(([other]) => !shape.rects.has(other.key))
        .map(([other, rect]) => {
          const area = this.spots.get(other.key)?.area;
          return area && !own.has(area) ? around([area, rect]) : rect;
        });
      this.place(shape, wanted, taken);
      for (const member of members) settled.set(member, this.rectOf(member) ?? member);
    }
  }

  /** Sets the place of each box. @param {Graph} graph */
  arrange(graph) {
    if (this.spots.size > MOST_SPOTS) {
      this.spots = new Map(
        [...this.spots].filter(([key]) => graph.objects.some((box) => box.key === key)),
      );
    }
    this.placeObjects(graph);
    let y = MARGIN;
    for (const frame of graph.frames) {
      Object.assign(frame, { x: MARGIN, y });
      y += frame.height + FRAME_GAP;
      this.frameWidth = Math.max(this.frameWidth, frame.width);
    }
    const corner = { x: MARGIN + this.frameWidth + HEAP_GAP, y: MARGIN + HEAP_TOP };
    /** @type {Rect[]} */
    const used = graph.boxes;
    for (const box of graph.objects) {
      const { x, y: top, area, hasTitle } = /** @type {Spot} */ (this.spots.get(box.key));
      Object.assign(box, {
        x: corner.x + x,
        y: corner.y + top,
        hasTitle: hasTitle || box.isVariable,
      });
      used.push({ ...area, x: corner.x + area.x, y: corner.y + area.y });
    }
    const all = around(used);
    this.width = all.x + all.width + 2 * MARGIN;
    this.height = all.y + all.height + 2 * MARGIN;
  }
}
