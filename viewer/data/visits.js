// The steps of each line.
import { NONE, STEP_IS_ENTRY, STEP_IS_REPEATED } from './steps.js';

/** @import { Trace } from './trace.js' */

export class Visits {
  /** @param {Trace} trace */
  constructor(trace) {
    const { steps, contents } = trace;
    this.steps = steps;
    /** @type {Map<number, number>[]} for each file, the places of its lines */
    this.places = contents.files.map(() => new Map());
    contents.places.forEach(({ file, line }, place) => this.places[file].set(line, place));
    this.counts = new Int32Array(contents.places.length);
    for (let step = 0; step < steps.count; step++) {
      if (this.isVisit(step)) this.counts[steps.place[step]]++;
    }
  }

  /** A call counts for the head of its function, unless that line has a step of its own.
   * @param {number} step */
  isVisit(step) {
    const { flags, place, nextInCall } = this.steps;
    if (!(flags[step] & STEP_IS_ENTRY)) return !(flags[step] & STEP_IS_REPEATED);
    return nextInCall[step] === NONE || place[nextInCall[step]] !== place[step];
  }

  /** @param {number} file @param {number} line */
  count(file, line) {
    return this.counts[this.places[file].get(line) ?? NONE] ?? 0;
  }

  /** @param {number} file @param {number} line */
  of(file, line) {
    const place = this.places[file].get(line);
    const found = new Int32Array(this.count(file, line));
    for (let step = 0, count = 0; count < found.length; step++) {
      if (this.steps.place[step] === place && this.isVisit(step)) found[count++] = step;
    }
    return found;
  }
}
