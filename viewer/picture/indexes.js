// The elements that a call's index variables stand at, such as `a[i]` and `a[j]` in a sort, and the
// part of an array between its bounds, such as `lo` and `hi`.
import { NONE } from '../data/steps.js';

/**
 * @import { Frame, Trace, Variable } from '../data/trace.js'
 * @import { Value } from '../data/value.js'
 *
 * @typedef {object} IndexMarks
 * @property {Map<number, Set<string>>} names of the variables that stand at an element, by its address
 * @property {(address: number) => boolean} isOutside whether an element lies outside the call's bounds
 */

const MOST_STEPS_AROUND = 60;
const FRAMES_TO_TRY = 2;
const SUBSCRIPT = /(?<![\w.]|->|::)([A-Za-z_]\w*)\[([A-Za-z_]\w*)(?: *[-+] *1)?\]/g;

const BOUNDS = [
  ['lo', 'hi'],
  ['low', 'high'],
  ['left', 'right'],
  ['l', 'r'],
  ['first', 'last'],
  ['start', 'end'],
];

/** The elements of an array, or those behind a pointer. @param {Value | undefined} value */
function elementsOf(value) {
  const elements = value?.target() ?? value;
  return elements?.kind === 'sequence' && !elements.isMap ? elements : undefined;
}

/** NaN unless it is a whole number that is certain. @param {Value | undefined} value */
function indexOf(value) {
  return value?.kind === 'number' && !value.isStale && /^-?\d+$/.test(value.text)
    ? Number(value.text)
    : NaN;
}

/** The names of a call's only array and of its bounds, if those go by usual names.
 * @param {Variable[]} parameters */
function rangeOf(parameters) {
  const arrays = parameters.filter(({ value }) => elementsOf(value));
  const isIndex = (/** @type {string} */ name) =>
    parameters.some((each) => each.name === name && each.value.kind === 'number');
  const bounds = arrays.length === 1 ? BOUNDS.find((pair) => pair.every(isIndex)) : undefined;
  return bounds && { array: arrays[0].name, bounds };
}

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

  /** @param {Frame} frame @param {number} now @returns {IndexMarks} */
  ofFrame({ call, step }, now) {
    const range = rangeOf(this.trace.argumentsOf(call) ?? []);
    const pairs = [
      ...this.subscriptsNear(step),
      ...(range?.bounds.map((bound) => [range.array, bound]) ?? []),
    ];
    const variables = pairs.length ? this.trace.variablesAt(step, now) : [];
    const valueOf = (/** @type {string} */ name) =>
      variables.find((each) => each.name === name)?.value;
    /** @type {IndexMarks['names']} */
    const names = new Map();
    for (const [array, index] of pairs) {
      const [elements, at] = [elementsOf(valueOf(array)), indexOf(valueOf(index))];
      if (!elements || !(at >= 0 && at < elements.count)) continue;
      const { address, count } = elements.item(at);
      if (address && !count) names.set(address, (names.get(address) ?? new Set()).add(index));
    }
    const bounded = range && elementsOf(valueOf(range.array));
    const [low, high] = range?.bounds.map((name) => indexOf(valueOf(name))) ?? [];
    const isOutside = (/** @type {number} */ address) => {
      const at = bounded?.indexAt(address) ?? -1;
      return at >= 0 && (at < low || at > high);
    };
    return { names, isOutside };
  }

  /** In a helper such as `swap` they are its caller's.
   * @param {number} top @param {number} now @returns {IndexMarks} */
  at(top, now) {
    for (const frame of this.trace.framesAt(top, FRAMES_TO_TRY)) {
      const marks = this.ofFrame(frame, now);
      if (marks.names.size) return marks;
    }
    return { names: new Map(), isOutside: () => false };
  }
}
