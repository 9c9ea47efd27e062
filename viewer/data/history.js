// The changes of a value, as the export has listed them for its cells.
import { NONE } from './steps.js';
import { differs } from './value-store.js';

/**
 * @import { Value } from './value.js'
 * @import { Stored } from './value-store.js'
 */

/** Leaves out those that change only another part of the cell. Another thread's write counts even
 * if it leaves the same value, since that is how an update gets lost.
 * @param {Value} value
 * @param {number} cell @param {number[]} found */
function addChanges(value, cell, found) {
  const { objects } = value.trace;
  /** @type {Stored | undefined} */
  let before;
  for (const change of objects.changesOf(cell)) {
    const now = value.layout
      ? objects.storedBy(change)
      : value.at(objects.changes.step[change])?.stored;
    if (!now || now.absence === 'cut') continue;
    const isNew = before ? differs(before, now) : now.absence !== 'unset';
    if (isNew || objects.changes.overwritten[change]) found.push(change);
    before = now;
  }
}

/** The changes in order. What one line has changed at once counts once. @param {Value} value */
export function historyOf(value) {
  const { objects } = value.trace;
  /** @type {number[]} */
  const found = [];
  const cells = value.object === NONE ? 0 : (value.layout?.cells ?? 1);
  for (let cell = value.cell; cell < value.cell + cells; cell++) addChanges(value, cell, found);
  if (cells === 1) return found;
  const { step } = objects.changes;
  const placeOf = (/** @type {number} */ change) => objects.writerOf(change)?.place;
  return found
    .sort((a, b) => a - b)
    .filter(
      (change, i) =>
        !i || step[change] !== step[found[i - 1]] || placeOf(change) !== placeOf(found[i - 1]),
    );
}
