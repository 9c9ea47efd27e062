// The whole trace, as the panes ask for it. A `step` is an index; `steps.number` has its number.
import { Cursor, firstWhere, unpack } from './bytes.js';
import { Certainty } from './certainty.js';
import { findCrash, findReport, isMemoryError } from './endings.js';
import { Objects } from './objects.js';
import { NONE, STEP_IS_ENTRY, StepStore } from './steps.js';
import { Value } from './value.js';
import { ValueStore } from './value-store.js';
import { valueText } from './value-text.js';

/**
 * @import { Thread } from './steps.js'
 * @import { Type } from './value-store.js'
 * @typedef {{file: number, line: number}} Place
 * @typedef {{call: number, step: number}} Frame an open call, and the latest of its own steps
 * @typedef {{name: string, isStatic: boolean, value: Value}} Variable
 *
 * @typedef {object} Contents
 * @property {{program: string, arguments: string[], ending: string, code: number, limit: string, filter: string, dropped: number}} run
 * @property {string} signal the name of that which ended the run
 * @property {boolean} hasLog
 * @property {number} depth of the pointers that a value's text follows
 * @property {{path: string, text?: string}[]} files the text is as it was saved, control codes included
 * @property {Place[]} places
 * @property {(Place & {name: string})[]} functions
 * @property {string[]} names
 * @property {Type[]} types
 * @property {{type: number, size: number, cells: number, length: number, kept: number, parts: number[]}[]} layouts
 * @property {number} stepCount
 * @property {number} stepsLeftOut
 * @property {number} callerCount
 * @property {number} callCount
 * @property {number} objectCount
 * @property {number} changeCount
 */

export class Trace {
  /** @param {Contents} contents @param {Uint8Array} steps @param {Uint8Array} nodes @param {Uint8Array} objects */
  constructor(contents, steps, nodes, objects) {
    this.contents = contents;
    this.store = new StepStore(steps, contents);
    this.steps = this.store.steps;
    this.calls = this.store.calls;
    this.events = this.store.events;
    this.threads = [...this.store.threads.values()]
      .filter((thread) => thread.firstStep !== NONE)
      .sort((a, b) => a.number - b.number);
    this.values = new ValueStore(nodes, contents.types);
    this.objects = new Objects(objects, contents, this.values, this.steps.number);
    this.crash = findCrash(this);
    this.report = findReport(this);
    this.memoryErrors = this.events.filter(isMemoryError);
    this.certain = { at: 0, bytes: new Certainty(steps, 0) };
    /** @type {Map<Thread, number[]>} */
    this.threadSteps = new Map();
  }

  /** @param {number} step */
  certaintyAt(step) {
    const at = this.steps.certain[step];
    if (at !== this.certain.at) this.certain = { at, bytes: new Certainty(this.store.bytes, at) };
    return this.certain.bytes;
  }

  /** Where the thread stands at that step; NONE if it has not begun, or has ended.
   * @param {Thread} thread @param {number} step */
  latestIn(thread, step) {
    if (step < thread.firstStep || (step > thread.lastStep && thread.openCall === NONE))
      return NONE;
    const own = this.threadSteps.get(thread) ?? [];
    if (!own.length) {
      for (let at = thread.firstStep; at !== NONE; at = this.steps.nextInThread[at]) own.push(at);
      this.threadSteps.set(thread, own);
    }
    return own[firstWhere(0, own.length, (i) => own[i] > step) - 1];
  }

  /** The latest steps of the first few threads that live at step `now`, but for that of `top`.
   * Without a log the threads are in no true order, so there are none.
   * @param {number} top @param {number} now @param {number} most */
  otherThreadsAt(top, now, most) {
    const found = [];
    for (const thread of this.contents.hasLog ? this.threads : []) {
      const step = thread === this.threadOf(top) ? NONE : this.latestIn(thread, now);
      if (step !== NONE && found.push(step) === most) break;
    }
    return found;
  }

  /** The step with this number, or the nearest that the page has. @param {number} number */
  stepNumbered(number) {
    const { count, number: numbers } = this.steps;
    return Math.min(
      firstWhere(0, count, (step) => numbers[step] >= number),
      count - 1,
    );
  }

  /** @param {number} step */
  placeOf(step) {
    return this.contents.places[this.steps.place[step]];
  }

  /** @param {number} call */
  functionOf(call) {
    return this.contents.functions[this.calls.function[call]];
  }

  /** @param {number} step */
  threadOf(step) {
    return this.store.threadNumbered(this.calls.thread[this.steps.call[step]]);
  }

  /** Such as "list.c:12". @param {Place} place */
  placeText({ file, line }) {
    const { path } = this.contents.files[file];
    return `${path.slice(path.lastIndexOf('/') + 1)}:${line}`;
  }

  /** The open calls, innermost first. @param {number} step @returns {Frame[]} */
  framesAt(step, most = Infinity) {
    const frames = [];
    for (
      ;
      step !== NONE && frames.length < most;
      step = this.calls.callerStep[this.steps.call[step]]
    ) {
      frames.push({ call: this.steps.call[step], step });
    }
    return frames;
  }

  /** @param {number} step @returns {Frame} */
  outermostAt(step) {
    const { steps, calls } = this;
    while (calls.callerStep[steps.call[step]] !== NONE) step = calls.callerStep[steps.call[step]];
    return { call: steps.call[step], step };
  }

  /** The objects of a step's variables. @param {number} step */
  listAt(step) {
    const cursor = new Cursor(this.store.bytes, this.steps.list[step]);
    const end = cursor.number() + cursor.at;
    const list = [];
    while (cursor.at < end) {
      const [name, code] = [this.contents.names[cursor.number()], cursor.number()];
      const isStatic = code % 2 === 1;
      list.push({
        name,
        isStatic,
        object: isStatic ? (code - 1) / 2 : this.steps.base[step] - code / 2,
      });
    }
    return list;
  }

  /** The variables of a frame's step, as they are before the line of step `now` runs.
   * @param {number} step @returns {Variable[]} */
  variablesAt(step, now = step) {
    return this.listAt(step).map(({ name, isStatic, object }) => ({
      name,
      isStatic,
      value: Value.ofObject(this, now, object),
    }));
  }

  /** Undefined if a filter has left out the call's start. @param {number} call */
  argumentsOf(call) {
    const first = this.calls.firstStep[call];
    const isEntry = this.steps.call[first] === call && this.steps.flags[first] & STEP_IS_ENTRY;
    return isEntry ? this.variablesAt(first) : undefined;
  }

  /** Such as "area(w = 3)". @param {number} call @param {number} most characters of each value */
  callText(call, most) {
    const each = this.argumentsOf(call)?.map(
      ({ name, value }) => `${name} = ${valueText(value, most)}`,
    );
    return `${this.functionOf(call).name}(${each?.join(', ') ?? '…'})`;
  }

  /** @param {number} call */
  resultOf(call) {
    const at = this.calls.result[call];
    if (!at) return undefined;
    const stored = this.values.read(new Cursor(this.store.bytes, at));
    return new Value(this, this.calls.endStep[call], NONE, NONE, 0, stored);
  }

  /** What the call returns, if this is its last step. @param {number} step */
  resultAt(step) {
    const call = this.steps.call[step];
    return step === this.calls.endStep[call] ? this.resultOf(call) : undefined;
  }
}

export async function loadTrace() {
  const [contents, steps, nodes, objects] = await Promise.all(
    ['contents', 'steps', 'values', 'objects'].map(unpack),
  );
  return new Trace(JSON.parse(new TextDecoder().decode(contents)), steps, nodes, objects);
}
