// The values that stand beside the lines which a call has lately run.
import { NONE, STEP_IS_ENTRY } from '../data/steps.js';

/**
 * @import { Variable } from '../data/trace.js'
 * @import { Session } from '../shell/session.js'
 * @typedef {{variable: Variable, hasChanged: boolean}} Shown
 */

const MOST_STEPS_BACK = 120;
const MOST_ON_A_LINE = 4;

export class LineValues {
  /** @param {Session} session */
  constructor({ trace, step: now, frameStep }) {
    const { steps } = trace;
    const { file } = trace.placeOf(frameStep);
    this.trace = trace;
    /** @type {Map<number, {before: number, listed: number, after: number}>} each line's latest visit */
    this.visits = new Map([
      [trace.placeOf(frameStep).line, { before: NONE, listed: frameStep, after: now }],
    ]);
    let next = frameStep;
    for (let back = 0; back < MOST_STEPS_BACK && steps.previousInCall[next] !== NONE; back++) {
      const step = steps.previousInCall[next];
      const place = trace.placeOf(step);
      // A filter may have left out the step that shows what the line did.
      const isNext = next < steps.count && steps.number[next] - steps.number[step] === next - step;
      const after = steps.flags[step] & STEP_IS_ENTRY ? step : next;
      if (place.file === file && !this.visits.has(place.line) && (isNext || after === step))
        this.visits.set(place.line, { before: step, listed: after, after });
      next = step;
    }
  }

  /** The variables that a line names, as it left them. The current line has not run yet.
   * @param {number} line @param {string | undefined} text undefined where there is no source
   * @returns {Shown[]} */
  beside(line, text) {
    const visit = this.visits.get(line);
    if (!visit) return [];
    const code = text?.replace(/"(\\.|[^"\\])*"|\/\/.*|\/\*.*?\*\/|(->|(?<!\.)\.)\w+/g, ' ');
    const words = new Set(code?.match(/[\p{L}\d_$]+/gu));
    return this.trace
      .variablesAt(visit.listed, visit.after)
      .filter(({ name }) => text === undefined || words.has(name))
      .map((variable) => ({ variable, hasChanged: variable.value.hasChangedSince(visit.before) }))
      .sort((a, b) => Number(b.hasChanged) - Number(a.hasChanged))
      .slice(0, MOST_ON_A_LINE);
  }
}
