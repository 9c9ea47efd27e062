// Finds a curve for each pointer that is short and crosses few boxes.
import { around, CAPTION_HEIGHT, FRAME_HEAD, overlap } from './box.js';

/**
 * @import { Box, Rect } from './box.js'
 * @import { Cell } from './cells.js'
 * @import { Graph } from './graph.js'
 * @typedef {{x: number, y: number}} Point
 * @typedef {{points: Point[], side: Point, length: number}} Curve a cubic one, by its four points
 * @typedef {{from: Box, cell: Cell, to: Box, element: Cell | undefined, points: Point[]}} Arrow
 */

const [LEFT, RIGHT, UP, DOWN] = [
  { x: -1, y: 0 },
  { x: 1, y: 0 },
  { x: 0, y: -1 },
  { x: 0, y: 1 },
];
const SAMPLES = 24;
const CROSSING_COST = 120;
const SPREAD = 11;
const HEAD_LENGTH = 7;

/** Where a pointer's dot is. @param {Rect} rect @param {Cell} cell */
export function dotOf({ x, y, width, height }, { caption }) {
  return { x: x + width / 2, y: y + (height + (caption ? CAPTION_HEIGHT : 0)) / 2 };
}

/** @param {Point} from @param {Point} direction @param {number} far */
function moved(from, direction, far) {
  return { x: from.x + direction.x * far, y: from.y + direction.y * far };
}

/** @param {Point[]} points @param {number} t */
function pointOn([a, b, c, d], t) {
  const u = 1 - t;
  const mix = (/** @type {'x' | 'y'} */ axis) =>
    u * u * (u * a[axis] + 3 * t * b[axis]) + t * t * (3 * u * c[axis] + t * d[axis]);
  return { x: mix('x'), y: mix('y') };
}

/** @param {Point[]} points */
function samplesOf(points) {
  return Array.from({ length: SAMPLES }, (_, i) => pointOn(points, (i + 1) / SAMPLES));
}

/** @param {Point} a @param {Point} b */
function distance(a, b) {
  return Math.hypot(a.x - b.x, a.y - b.y);
}

/** Where the line of an arrow ends, before its head. Several on one side end next to each other.
 * @param {Rect} rect @param {Point} side @param {number} earlier @param {Point} start */
function landing({ x, y, width, height }, side, earlier, start) {
  const offset = SPREAD * Math.ceil(earlier / 2) * (earlier % 2 ? -1 : 1);
  const within = (/** @type {number} */ size) =>
    Math.max(6 - size / 2, Math.min(offset, size / 2 - 6));
  const isLevel = !earlier && start.y > y + 4 && start.y < y + height - 4;
  const edge = side.x
    ? { x: x + (width * (1 + side.x)) / 2, y: isLevel ? start.y : y + height / 2 + within(height) }
    : { x: x + width / 2 + within(width), y: y + (height * (1 + side.y)) / 2 };
  return moved(edge, side, HEAD_LENGTH);
}

/** @param {Point} start @param {Point} exit @param {number} clear how far it is to the edge of the box
 * @param {Point} end @param {Point} side @returns {Curve[]} */
function curvesBetween(start, exit, clear, end, side) {
  const span = distance(start, end);
  return [Math.min(8 + span / 4, 50), 36 + span / 5].map((reach) => {
    const [near, far] = [moved(start, exit, clear + reach), moved(end, side, reach)];
    const length = (span + clear + 2 * reach + distance(near, far)) / 2;
    return { points: [start, near, far, end], side, length };
  });
}

/** @param {Curve} curve @param {Rect[]} obstacles */
function crossings({ points }, obstacles) {
  const samples = samplesOf(points).map(({ x, y }) => ({ x, y, width: 0, height: 0 }));
  const bounds = around(samples);
  const near = obstacles.filter((rect) => overlap(rect, bounds, 3));
  return samples.filter((sample) => sample.y < 0 || near.some((rect) => overlap(rect, sample, 3)))
    .length;
}

/** @param {Box} box @returns {Rect[]} */
function obstaclesIn(box) {
  const labels = { x: box.x, y: box.y, width: box.labelWidth - 4, height: box.height };
  const head = { x: box.x, y: box.y, width: box.width, height: FRAME_HEAD - 6 };
  return [
    ...box.cells.map((cell) => box.rectOf(cell)),
    ...(box.labelWidth ? [labels] : []),
    ...(box.kind === 'frame' ? [head] : []),
  ];
}

/** As a child is in a tree. @param {Box} from @param {Box} to */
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

class Router {
  /** @param {Graph} graph */
  constructor(graph) {
    this.graph = graph;
    this.frameParts = graph.frames.flatMap(obstaclesIn);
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
    if (isLink && from.shape === to.shape && isJustBelow(from, to)) {
      const [top, reach] = [end(UP), (to.y - from.y - from.height) / 2];
      const near = { x: start.x + (top.x - start.x) / 6, y: start.y + reach };
      const far = {
        x: top.x - Math.sign(top.x - start.x) * Math.min(Math.abs(top.x - start.x) / 4, reach),
        y: top.y - reach,
      };
      return [{ points: [start, near, far, top], side: UP, length: 0 }];
    }
    const isAlone = from.rows.some(({ cells }) => cells.length === 1 && cells[0] === cell);
    const exits = isAlone && from.labelWidth ? [RIGHT] : [RIGHT, DOWN, UP];
    const leadsBack = isLink && !from.isTreeNode && to.y === from.y && to.x <= from.x;
    return (leadsBack ? [UP] : exits).flatMap((exit) => {
      const clears =
        exit !== RIGHT
          ? [cell.height / 2]
          : [from.x + from.width - start.x, ...(from === to ? [0] : [])];
      return (leadsBack ? [UP] : [LEFT, UP, DOWN, RIGHT]).flatMap((side) =>
        clears.flatMap((clear) => curvesBetween(start, exit, clear, end(side), side)),
      );
    });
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
    const own = from.rectOf(cell);
    /** @type {Rect[] | undefined} */
    let known;
    const obstacles = () =>
      (known ??= [
        ...this.graph.objects.filter((box) => box !== from),
        ...[...this.frameParts, ...(from.kind === 'frame' ? [] : obstaclesIn(from))].filter(
          (rect) => !overlap(rect, own, -4),
        ),
      ]);
    const used = this.landed.get(element ?? to) ?? [];
    const curves = this.curvesFor(from, cell, to, element ? goalIn(to, element, cell) : to, used);
    let [best, least] = [curves[0], Infinity];
    for (const curve of curves.sort((a, b) => a.length - b.length)) {
      if (curve.length >= least) break;
      const cost =
        curves.length > 1 ? curve.length + CROSSING_COST * crossings(curve, obstacles()) : 0;
      if (cost < least) [best, least] = [curve, cost];
    }
    this.landed.set(element ?? to, [...used, best.side]);
    return { from, cell, to, element, points: best.points };
  }
}

/** Those between objects choose first, so they keep their curves as variables come and go. @param {Graph} graph */
export function arrowsOf(graph) {
  const router = new Router(graph);
  return [...graph.objects, ...graph.frames].flatMap((box) =>
    box.cells.flatMap((cell) =>
      cell.target && !cell.isQuiet ? [router.route(box, cell, cell.target)] : [],
    ),
  );
}
