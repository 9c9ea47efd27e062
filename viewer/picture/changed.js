// The values that the lines since an earlier step have changed.
import { NONE } from '../data/steps.js';
import { Value } from '../data/value.js';

/** @import { Trace } from '../data/trace.js' */

const MOST_CHANGES = 64;
const MOST_PARTS = 8;

/** @param {Value} value @param {number} cell one of its own @returns {Value} */
function cellIn(value, cell) {
  const { layout } = value;
  if (!layout?.parts.length) return value;
  const within = cell - value.cell;
  const index = layout.kept
    ? Math.floor(within / layout.parts[0].cells)
    : layout.firstCells.findLastIndex((first) => first <= within);
  return cellIn(value.item(index), cell);
}

/** Of a container, the first elements that have changed. @param {Value} value @param {number} since
 * @returns {Value[]} */
function changedIn(value, since) {
  if (!value.hasChangedSince(since)) return [];
  const parts = [];
  for (let index = 0; index < value.count && parts.length < MOST_PARTS; index++)
    parts.push(...changedIn(value.item(index), since));
  return parts.length ? parts : [value];
}

/** @param {Trace} trace @param {number} step @param {number} since */
export function changedValues(trace, step, since) {
  if (since === NONE) return [];
  const { objects } = trace;
  const end = objects.firstAfter(step);
  const cells = objects.changes.cell.subarray(
    Math.max(objects.firstAfter(since), end - MOST_CHANGES),
    end,
  );
  return [...new Set(cells)].flatMap((cell) =>
    changedIn(cellIn(Value.ofObject(trace, step, objects.objectOf(cell)), cell), since),
  );
}
