// The words for a race, which are the same in all panes.

/** @import { Trace } from './trace.js' */

/** Empty unless the change races with the write before it. The export cannot tell whether an
 * instruction was atomic. @param {Trace} trace @param {number} change */
export function raceText({ objects }, change) {
  if (!objects.isRace(change)) return '';
  return `a race with T${objects.changes.overwritten[change]}'s write, unless both are atomic`;
}
