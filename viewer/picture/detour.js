// The shortest way around boxes, for an arrow that no simple curve keeps clear of them.

/**
 * @import { Rect } from './box.js'
 * @typedef {{x: number, y: number}} Point
 * @typedef {{tip: Point, outside: Point}} Gate an end of the arrow, and where it is clear of its box
 */

const CLEARANCE = 2;
const MOST_IN_THE_WAY = 12;
const LARGEST_BEND = 22;

/** @param {Point} a @param {Point} b */
export function distance(a, b) {
  return Math.sqrt((a.x - b.x) ** 2 + (a.y - b.y) ** 2);
}

/** Which share of the line from `a` to `b` lies in the rectangle, or close to it.
 * @param {Point} a @param {Point} b @param {Rect} rect */
export function shareInside(a, b, { x, y, width, height }) {
  const left = (x - CLEARANCE - a.x) / (b.x - a.x);
  const right = (x + width + CLEARANCE - a.x) / (b.x - a.x);
  const top = (y - CLEARANCE - a.y) / (b.y - a.y);
  const bottom = (y + height + CLEARANCE - a.y) / (b.y - a.y);
  const enters = Math.max(0, Math.min(left, right), Math.min(top, bottom));
  const leaves = Math.min(1, Math.max(left, right), Math.max(top, bottom));
  return leaves > enters ? leaves - enters : 0;
}

/** @param {Rect} rect @param {number} gap @returns {Point[]} */
function cornersOf({ x, y, width, height }, gap) {
  return [x - gap, x + width + gap].flatMap((each) => [
    { x: each, y: y - gap },
    { x: each, y: y + height + gap },
  ]);
}

/** Dijkstra's search among the corners. @param {Gate[]} starts @param {Gate[]} ends
 * @param {Point[]} corners @param {Rect[]} obstacles @returns {Point[] | undefined} */
function shortestWay(starts, ends, corners, obstacles) {
  /** @type {{point: Point, cost: number, way: Point[], end?: Gate}[]} */
  const open = [
    ...starts.map(({ tip, outside }) => ({
      point: outside,
      cost: distance(tip, outside),
      way: [tip],
    })),
    ...corners.map((point) => ({ point, cost: Infinity, way: [] })),
    ...ends.map((end) => ({ point: end.outside, cost: Infinity, way: [], end })),
  ];
  while (open.length) {
    const nearest = open.reduce((a, b) => (b.cost < a.cost ? b : a));
    if (nearest.cost === Infinity) break;
    const way = [...nearest.way, nearest.point];
    if (nearest.end) return [...way, nearest.end.tip];
    open.splice(open.indexOf(nearest), 1);
    for (const other of open) {
      const cost = nearest.cost + distance(nearest.point, other.point);
      const isBlocked = (/** @type {Rect} */ rect) => shareInside(nearest.point, other.point, rect);
      if (cost < other.cost && !obstacles.some(isBlocked)) Object.assign(other, { cost, way });
    }
  }
  return undefined;
}

/** The point on the way to `to`, at most halfway. @param {Point} from @param {Point} to */
function towards(from, to) {
  const share = Math.min(LARGEST_BEND / distance(from, to), 0.5);
  return { x: from.x + (to.x - from.x) * share, y: from.y + (to.y - from.y) * share };
}

/** As the points of a chain of cubic curves. @param {Point[]} way */
function rounded(way) {
  const points = [way[0]];
  const lineTo = (/** @type {Point} */ end) => {
    const start = points[points.length - 1];
    points.push(start, start, end);
  };
  for (let i = 1; i < way.length - 1; i++) {
    lineTo(towards(way[i], way[i - 1]));
    points.push(way[i], way[i], towards(way[i], way[i + 1]));
  }
  lineTo(way[way.length - 1]);
  return points;
}

/** Only the obstacles that turn out to be in the way take part, which keeps the search small.
 * @param {Gate[]} starts @param {Gate[]} ends @param {Rect[]} obstacles
 * @param {number} gap between the arrow and the corners that it passes */
export function detour(starts, ends, obstacles, gap) {
  /** @type {Rect[]} */
  const known = [];
  while (known.length <= MOST_IN_THE_WAY) {
    const corners = known.flatMap((rect) => cornersOf(rect, gap)).filter(({ y }) => y > 0);
    const way = shortestWay(starts, ends, corners, known);
    if (!way) break;
    const between = way.slice(1, -1);
    const crossed = obstacles.filter((rect) =>
      between.some((point, i) => i && shareInside(between[i - 1], point, rect)),
    );
    if (!crossed.length) return rounded(way);
    known.push(...crossed);
  }
  return undefined;
}
