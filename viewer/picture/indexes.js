// The elements that a call's index variables stand at, such as `a[i]` and `a[j]` in a sort.
import { NONE } from '../data/steps.js';

/** @import { Trace } from '../data/trace.js' */

const MOST_STEPS_AROUND = 60;
const FRAMES_TO_TRY = 2;
const SUBSCRIPT = /(?<![\w.]|->|::)([A-Za-z_]\w*)\[([A-Za-z_]\w*)(?: *[-+] *1)?\]/g;

export class Indexes {
  /** @param {Trace} trace */
  constructor(trace) {
    this.trace = trace;
    /** @type {string[][]} the lines of each file */
    this.lines = [];
    /** @type {string[][][]} for each place, the names of arrays and of their indexes */
    this.subscripts = [];
  }

  /** @param {number} place */
  subscriptsOn(place) {
    const { files, places } = this.trace.contents;
    const { file, line } = places[place];
    const lines = (this.lines[file] ??= files[file].text?.split('\n') ?? []);
    return (this.subscripts[place] ??= [...(lines[line - 1] ?? '').matchAll(SUBSCRIPT)].map(
      (match) => match.slice(1),
    ));
  }

  /** Those on the lines that the call runs around this step. @param {number} step */
  subscriptsNear(step) {
    const { place, previousInCall, nextInCall } = this.trace.steps;
    /** @type {Set<number>} */
    const places = new Set();
    for (const links of [previousInCall, nextInCall]) {
      for (let at = step, left = MOST_STEPS_AROUND; at !== NONE && left; at = links[at], left--)
        places.add(place[at]);
    }
    return [...places].flatMap((each) => this.subscriptsOn(each));
  }

  /** @param {number} frameStep @param {number} now */
  ofFrame(frameStep, now) {
    /** @type {Map<number, Set<string>>} */
    const names = new Map();
    const subscripts = this.subscriptsNear(frameStep);
    const variables = subscripts.length ? this.trace.variablesAt(frameStep, now) : [];
    for (const pair of subscripts) {
      const [array, index] = pair.map(
        (name) => variables.find((each) => each.name === name)?.value,
      );
      if (!array || index?.kind !== 'number' || index.isStale) continue;
      const elements = array.target() ?? array;
      const at = Number(index.text);
      if (elements.kind !== 'sequence' || elements.isMap) continue;
      if (!Number.isInteger(at) || at < 0 || at >= elements.count) continue;
      const { address, count } = elements.item(at);
      if (address && !count) names.set(address, (names.get(address) ?? new Set()).add(pair[1]));
    }
    return names;
  }

  /** The names by the addresses of their elements. In a helper such as `swap` they are its caller's.
   * @param {number} top @param {number} now @returns {Map<number, Set<string>>} */
  at(top, now) {
    for (const { step } of this.trace.framesAt(top, FRAMES_TO_TRY)) {
      const names = this.ofFrame(step, now);
      if (names.size) return names;
    }
    return new Map();
  }
}
