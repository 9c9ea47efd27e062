// Finds a curve for each pointer that is short and keeps off the text.
import { around, CAPTION_HEIGHT, FRAME_HEAD, overlap } from './box.js';
import {
  backLink,
  childLink,
  crossedLength,
  curvesBetween,
  DOWN,
  HEAD_LENGTH,
  landing,
  LEFT,
  moved,
  RIGHT,
  UP,
} from './curves.js';
import { detour, shareInside } from './detour.js';

/**
 * @import { Box, Rect } from './box.js'
 * @import { Cell } from './cells.js'
 * @import { Graph } from './graph.js'
 * @import { Gate, Point } from './detour.js'
 * @import { Curve } from './curves.js'
 * @typedef {{from: Box, cell: Cell, to: Box, element: Cell | undefined, points: Point[]}} Arrow
 *   the points are those of a chain of cubic curves
 */

const CROSSING_COST = 30;
// Detours take time, and more of them would only be a tangle.
const MOST_DETOURS = 10;
const DETOUR_GAPS = [7, 11, 15];

/** Where a pointer's dot is. @param {Rect} rect @param {Cell} cell */
export function dotOf({ x, y, width, height }, { caption }) {
  return { x: x + width / 2, y: y + (height + (caption ? CAPTION_HEIGHT : 0)) / 2 };
}

/** @param {Box} box @returns {Rect[]} */
function textsIn(box) {
  const labels = { x: box.x, y: box.y, width: box.labelWidth - 4, height: box.height };
  const head = { x: box.x, y: box.y, width: box.width, height: FRAME_HEAD - 6 };
  return [
    ...box.cells.map((cell) => box.rectOf(cell)),
    ...(box.labelWidth ? [labels] : []),
    ...(box.kind === 'frame' ? [head] : []),
  ];
}

/** The straight way from the tip out of the box, unless it crosses a text.
 * @param {Box} box @param {Rect} own the tip's cells @param {Point} tip @param {Point} side
 * @param {number} gap @returns {Gate[]} */
function gateOf(box, own, tip, side, gap) {
  const edge = side.x
    ? side.x * (box.x + (box.width * (1 + side.x)) / 2 - tip.x)
    : side.y * (box.y + (box.height * (1 + side.y)) / 2 - tip.y);
  const outside = moved(tip, side, Math.max(edge + gap, HEAD_LENGTH));
  const isCrossed = (/** @type {Rect} */ rect) =>
    !overlap(rect, own, -4) && shareInside(tip, outside, rect);
  return outside.y < 0 || textsIn(box).some(isCrossed) ? [] : [{ tip, outside }];
}

/** The sides by which an arrow can leave without crossing its cell's caption. @param {Box} from @param {Cell} cell */
function exitsOf(from, cell) {
  const isAlone = from.rows.some(({ cells }) => cells.length === 1 && cells[0] === cell);
  if (isAlone && from.labelWidth) return [RIGHT];
  return cell.caption ? [RIGHT, DOWN] : [RIGHT, DOWN, UP];
}

/** Whether `to` lies where a child of `from` would in a tree. @param {Box} from @param {Box} to */
function isJustBelow(from, to) {
  const gap = to.y - from.y - from.height;
  return (
    gap > 0 &&
    gap < 2 * from.height &&
    (from.isTreeNode || Math.abs(to.x - from.x) < 4 * from.width)
  );
}

/** The element, with its label in an object, and all the cells of a struct that starts with it.
 * @param {Box} box @param {Cell} element @param {Cell} pointer */
function goalIn(box, element, { value }) {
  const target = value?.target();
  const end = element.address + (target?.kind === 'struct' ? target.type.size : 1);
  const cells = box.cells.filter(
    ({ y, address }) => y === element.y && address >= element.address && address < end,
  );
  const rect = around([element, ...cells].map((cell) => box.rectOf(cell)));
  const hasLabel = box.kind === 'object' && element.x === box.labelWidth;
  return hasLabel ? { ...rect, x: box.x, width: rect.width + box.labelWidth } : rect;
}

/** From below, an arrow would seem to mean one of a node's links. @param {Box} to @param {Rect} goal */
function entrancesOf(to, goal) {
  return to.isTreeNode && goal === to ? [LEFT, UP, RIGHT] : [LEFT, UP, DOWN, RIGHT];
}

class Router {
  /** @param {Graph} graph */
  constructor(graph) {
    this.graph = graph;
    this.frameParts = graph.frames.flatMap(textsIn);
    this.titles = graph.objects.filter((box) => box.hasTitle).map((box) => box.titleRect);
    this.detours = { frame: 0, object: 0, dangling: 0 };
    /** @type {Map<Box | Cell, Point[]>} the sides on which arrows have landed */
    this.landed = new Map();
  }

  /** @param {Box} from @param {Cell} cell @param {Box} to @param {Rect} goal @param {Point[]} used sides */
  curvesFor(from, cell, to, goal, used) {
    const start = dotOf(from.rectOf(cell), cell);
    const end = (/** @type {Point} */ side) =>
      landing(goal, side, used.filter((each) => each === side).length, start);
    const isLink =
      from.kind === 'object' &&
      (from.rows.length === 1 || from.isTreeNode) &&
      !from.isArray &&
      goal === to;
    if (isLink && from.shape === to.shape && isJustBelow(from, to))
      return [childLink(start, end(UP), (to.y - from.y - from.height) / 2)];
    if (
      isLink &&
      !from.isTreeNode &&
      to.y === from.y &&
      to.x <= from.x &&
      to.height === from.height
    )
      return [backLink(start, to, used.filter((each) => each === DOWN).length)];
    return exitsOf(from, cell).flatMap((exit) => {
      const clears =
        exit !== RIGHT
          ? [cell.height / 2]
          : [from.x + from.width - start.x, ...(from === to ? [0] : [])];
      return entrancesOf(to, goal).flatMap((side) =>
        clears.flatMap((clear) => curvesBetween(start, exit, clear, end(side), side)),
      );
    });
  }

  /** @param {Box} from @param {Cell} cell @param {Box} to @param {Rect} goal @param {Point[]} used sides
   * @returns {Curve | undefined} */
  detourFor(from, cell, to, goal, used) {
    const count = this.detours[from.kind]++;
    if (count >= MOST_DETOURS) return undefined;
    const gap = DETOUR_GAPS[count % DETOUR_GAPS.length];
    const own = from.rectOf(cell);
    const start = dotOf(own, cell);
    const starts = exitsOf(from, cell).flatMap((side) => gateOf(from, own, start, side, gap));
    const ends = entrancesOf(to, goal).flatMap((side) => {
      const tip = landing(goal, side, used.filter((each) => each === side).length, start);
      return gateOf(to, goal, tip, side, gap).map((gate) => ({ ...gate, side }));
    });
    const points = detour(starts, ends, [...this.graph.boxes, ...this.titles], gap);
    const end = points && ends.find(({ tip }) => tip === points.at(-1));
    return end && { points, side: end.side, length: 0 };
  }

  /** @param {Box} from @param {Cell} cell @param {Box} to @param {Rect} goal @param {Point[]} used sides */
  bestCurve(from, cell, to, goal, used) {
    const curves = this.curvesFor(from, cell, to, goal, used);
    if (curves.length === 1) return curves[0];
    const own = from.rectOf(cell);
    const obstacles = [
      ...this.graph.objects.filter((box) => box !== from),
      ...this.titles,
      ...[...this.frameParts, ...(from.kind === 'frame' ? [] : textsIn(from))].filter(
        (rect) => !overlap(rect, own, -4),
      ),
    ];
    let [best, least] = [curves[0], Infinity];
    for (const curve of curves.sort((a, b) => a.length - b.length)) {
      if (curve.length >= least) break;
      const most = (least - curve.length) / CROSSING_COST;
      const cost = curve.length + CROSSING_COST * crossedLength(curve, obstacles, most);
      if (cost < least) [best, least] = [curve, cost];
    }
    // A curve that hooks round to the far side is as hard to follow as one that is hidden.
    const isPoor = least > best.length || (best.side === RIGHT && goal.x > from.x + from.width);
    return (isPoor && this.detourFor(from, cell, to, goal, used)) || best;
  }

  /** @param {Box} from @param {Cell} cell @param {Box} to @returns {Arrow} */
  route(from, cell, to) {
    const address = cell.value?.pointee ?? 0;
    const isWhole =
      to.kind === 'dangling' ||
      (to.kind === 'object' &&
        address === to.address &&
        (!to.isArray || cell.value?.target()?.isContainer));
    const element = isWhole ? undefined : to.cellAt(address);
    const used = this.landed.get(element ?? to) ?? [];
    const best = this.bestCurve(from, cell, to, element ? goalIn(to, element, cell) : to, used);
    this.landed.set(element ?? to, [...used, best.side]);
    return { from, cell, to, element, points: best.points };
  }
}

/** Arrows between objects are routed first, so they keep their curves as variables come and go. @param {Graph} graph */
export function arrowsOf(graph) {
  const router = new Router(graph);
  return [...graph.objects, ...graph.frames].flatMap((box) =>
    box.cells.flatMap((cell) =>
      cell.target && !cell.isQuiet ? [router.route(box, cell, cell.target)] : [],
    ),
  );
}
