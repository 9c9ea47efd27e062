// Each thread has a lane and a colour, which are the same in all panes.
import { NONE } from '../data/steps.js';
import { cell } from './row-parts.js';
import { sketch } from './sketch.js';

/**
 * @import { Thread } from '../data/steps.js'
 * @import { Trace } from '../data/trace.js'
 */

// Any further threads share the last.
const MOST_LANES = 8;
const LANE_WIDTH = 2;

/** @param {Trace} trace */
export function laneCount({ threads }) {
  return Math.min(threads.length, MOST_LANES);
}

/** @param {Trace} trace @param {Thread} thread */
export function laneOf({ threads }, thread) {
  const lane = threads.slice(0, MOST_LANES).indexOf(thread);
  return lane < 0 ? MOST_LANES - 1 : lane;
}

/** @param {Trace} trace */
function columnWidth(trace) {
  return laneCount(trace) * LANE_WIDTH + String(trace.threads.at(-1)?.number).length;
}

/** The head of a table's column of lanes, if there are several. @param {Trace} trace */
export function laneHead(trace) {
  return trace.threads.length > 1
    ? [cell(columnWidth(trace), 'thread'.slice(0, columnWidth(trace)))]
    : [];
}

/** The step's thread in its lane, if there are several. @param {Trace} trace @param {number} step NONE leaves the column empty */
export function laneView(trace, step) {
  if (trace.threads.length < 2) return undefined;
  if (step === NONE) return cell(columnWidth(trace));
  const thread = trace.threadOf(step);
  const lane = laneOf(trace, thread);
  const look = { class: `in-lane thread-${lane}`, style: `margin-left: ${lane * LANE_WIDTH}ch` };
  return cell(columnWidth(trace), sketch('span', look, `T${thread.number}`));
}
