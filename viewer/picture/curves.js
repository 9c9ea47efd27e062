// The forms that an arrow can take.
import { around, overlap } from './box.js';
import { distance, shareInside } from './detour.js';

/**
 * @import { Rect } from './box.js'
 * @import { Point } from './detour.js'
 * @typedef {{points: Point[], side: Point, length: number}} Curve it lands on that side of its target
 */

export const LEFT = { x: -1, y: 0 };
export const RIGHT = { x: 1, y: 0 };
export const UP = { x: 0, y: -1 };
export const DOWN = { x: 0, y: 1 };
export const HEAD_LENGTH = 7;
const SAMPLES = 12;
const SPREAD = 11;

/** @param {Point} from @param {Point} direction @param {number} far */
export function moved(from, direction, far) {
  return { x: from.x + direction.x * far, y: from.y + direction.y * far };
}

/** @param {Point[]} points of one cubic curve */
function samplesOf([a, b, c, d]) {
  const samples = [];
  for (let i = 0; i <= SAMPLES; i++) {
    const t = i / SAMPLES;
    const u = 1 - t;
    samples.push({
      x: u * u * (u * a.x + 3 * t * b.x) + t * t * (3 * u * c.x + t * d.x),
      y: u * u * (u * a.y + 3 * t * b.y) + t * t * (3 * u * c.y + t * d.y),
    });
  }
  return samples;
}

/** Where the line of an arrow ends, before its head. Several on one side end next to each other.
 * @param {Rect} rect @param {Point} side @param {number} earlier @param {Point} start */
export function landing({ x, y, width, height }, side, earlier, start) {
  const offset = SPREAD * Math.ceil(earlier / 2) * (earlier % 2 ? 1 : -1);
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
export function curvesBetween(start, exit, clear, end, side) {
  const span = distance(start, end);
  return [Math.min(8 + span / 4, 50), 36 + span / 5].map((reach) => {
    const [near, far] = [moved(start, exit, clear + reach), moved(end, side, reach)];
    const length = (span + clear + 2 * reach + distance(near, far)) / 2;
    return { points: [start, near, far, end], side, length };
  });
}

/** How much of the curve is hidden or cut off. It stops counting at `most`.
 * @param {Curve} curve @param {Rect[]} obstacles @param {number} most */
export function crossedLength({ points }, obstacles, most) {
  const samples = samplesOf(points);
  const bounds = around(samples.map(({ x, y }) => ({ x, y, width: 0, height: 0 })));
  let length = Math.max(-bounds.y, 0);
  for (const rect of obstacles) {
    if (!overlap(rect, bounds, 3)) continue;
    for (let i = 0; i < SAMPLES; i++) {
      const share = shareInside(samples[i], samples[i + 1], rect);
      if (share) length += share * distance(samples[i], samples[i + 1]);
    }
    if (length >= most) break;
  }
  return length;
}

/** A flat bow beneath the row of a list. @param {Point} start @param {Rect} to @param {number} earlier
 * @returns {Curve} */
export function backLink(start, to, earlier) {
  const end = {
    x: Math.max(to.x + to.width - 6 - 2 * SPREAD * earlier, to.x + 6),
    y: to.y + to.height + HEAD_LENGTH,
  };
  const y = end.y + Math.min(10 + (start.x - end.x) / 25, 18);
  return { points: [start, { x: start.x, y: y + 6 }, { x: end.x, y }, end], side: DOWN, length: 0 };
}

/** @param {Point} start @param {Point} top @param {number} reach half the gap between the levels
 * @returns {Curve} */
export function childLink(start, top, reach) {
  const near = { x: start.x + (top.x - start.x) / 6, y: start.y + reach };
  const far = {
    x: top.x - Math.sign(top.x - start.x) * Math.min(Math.abs(top.x - start.x) / 4, reach),
    y: top.y - reach,
  };
  return { points: [start, near, far, top], side: UP, length: 0 };
}
