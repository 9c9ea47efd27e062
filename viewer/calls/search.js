// Finds calls by their names, arguments and results, in slices that leave the page usable.
import { bareText } from '../data/value-text.js';

/**
 * @import { Trace } from '../data/trace.js'
 * @import { Value } from '../data/value.js'
 */

const SLICE_MS = 15;
const CALLS_BETWEEN_CLOCKS = 16;
const LONGEST_VALUE = 100_000;

/** Case and spaces do not count. @param {string} text */
function squeezed(text) {
  return text.toLowerCase().replace(/\s+/g, '');
}

/** @param {Value} value */
function textOf(value) {
  return squeezed(bareText(value, LONGEST_VALUE));
}

/** Whether the text has the query, without ending or starting within a number or a name.
 * @param {string} text @param {string} query */
function hasWhole(text, query) {
  const splits = (/** @type {number} */ at) =>
    at > 0 && /^[\w.]{2}/.test(text.slice(at - 1, at + 1));
  for (let at = text.indexOf(query); at >= 0; at = text.indexOf(query, at + 1))
    if (!splits(at) && !splits(at + query.length)) return true;
  return false;
}

export class CallSearch {
  /** Calls `report` after each slice. @param {Trace} trace @param {string} query @param {() => void} report */
  constructor(trace, query, report) {
    this.trace = trace;
    this.query = squeezed(query);
    this.report = report;
    this.nameMatches = trace.contents.functions.map(({ name }) =>
      squeezed(name).includes(this.query),
    );
    /** @type {number[]} */
    this.found = [];
    this.next = 0;
    this.timer = setTimeout(() => this.slice());
  }

  get isDone() {
    return this.next === this.trace.calls.count;
  }

  /** @param {number} call */
  matches(call) {
    if (this.nameMatches[this.trace.calls.function[call]]) return true;
    const { trace, query } = this;
    const name = squeezed(trace.functionOf(call).name);
    const result = trace.resultOf(call);
    const end = result ? `=${textOf(result)}` : '';
    const each = (trace.argumentsOf(call) ?? []).map((one) => [
      squeezed(one.name),
      textOf(one.value),
    ]);
    const named = `${name}(${each.map((pair) => pair.join('=')).join()})${end}`;
    if (!/[=(]/.test(query)) return named.includes(query);
    const bare = `${name}(${each.map(([, text]) => text).join()})${end}`;
    return [named, named.replaceAll(':', '='), bare].some((text) => hasWhole(text, query));
  }

  slice() {
    const end = performance.now() + SLICE_MS;
    while (!this.isDone && (this.next % CALLS_BETWEEN_CLOCKS || performance.now() < end)) {
      if (this.matches(this.next)) this.found.push(this.next);
      this.next++;
    }
    if (!this.isDone) this.timer = setTimeout(() => this.slice());
    this.report();
  }

  stop() {
    clearTimeout(this.timer);
  }
}
