// Indexes the events that writer/export/page/step_store.c has written. Values stay bytes until they are shown.
import { Cursor } from './bytes.js';

/** @import { Contents } from './trace.js' */

const [STEP, CALL, RETURN, EVENT, THREAD, NUMBER, CALLER] = [0, 1, 2, 3, 4, 5, 6];
const [HAS_VALUE, IS_ABANDONED, HAS_TARGET] = [1, 2, 4];
export const STEP_IS_REPEATED = 1;
export const STEP_IS_ENTRY = 2;
const STEP_HAS_LIST = 4;

/** In place of a step or a call where there is none. */
export const NONE = -1;

// How a call has ended; 0 if it has not.
const CALL_HAS_RETURNED = 1;
export const CALL_WAS_ABANDONED = 2;

/**
 * Input, output or an error.
 * @typedef {object} RunEvent
 * @property {number} step
 * @property {number} kind CodeTracer's number
 * @property {string} label a stream or a path
 * @property {string} text
 * @property {boolean} hasFailed
 * @property {number} omitted bytes that were cut
 */

/**
 * Each column has an entry for every step, in the order of their numbers. Behind those come the steps
 * that a filter has left out, but at which a caller stands. No move leads to one of them.
 */
class Steps {
  /** @param {number} kept @param {number} callers */
  constructor(kept, callers) {
    const count = kept + callers;
    this.count = kept;
    /** As `ctrace show` numbers them. */
    this.number = new Float64Array(count);
    this.place = new Int32Array(count);
    this.call = new Int32Array(count);
    this.flags = new Uint8Array(count);
    this.previousInCall = new Int32Array(count).fill(NONE);
    this.nextInCall = new Int32Array(count).fill(NONE);
    this.previousInThread = new Int32Array(count).fill(NONE);
    this.nextInThread = new Int32Array(count).fill(NONE);
    /** Where the list of its variables is in the bytes, and the object from which that counts. */
    this.list = new Uint32Array(count);
    this.base = new Int32Array(count);
    /** Where it is said what is certain at it, or 0. */
    this.certain = new Uint32Array(count);
  }
}

/** Each column has an entry for every call, in the order in which they began. */
export class Calls {
  /** @param {number} count */
  constructor(count) {
    this.count = count;
    this.function = new Int32Array(count);
    this.thread = new Int32Array(count);
    this.parent = new Int32Array(count);
    /** From 1. */
    this.depth = new Int32Array(count);
    /** The parent's step that made it. */
    this.callerStep = new Int32Array(count);
    /** The first has its arguments, unless a filter has left that out. The last is its own. */
    this.firstStep = new Int32Array(count).fill(NONE);
    this.lastStep = new Int32Array(count).fill(NONE);
    /** The thread's latest step while it was open. */
    this.endStep = new Int32Array(count);
    this.ending = new Uint8Array(count);
    /** Where its result is in the bytes, or 0. */
    this.result = new Uint32Array(count);
    /** The object that this points into. */
    this.resultTarget = new Int32Array(count).fill(NONE);
  }
}

/** @typedef {{number: number, firstStep: number, lastStep: number, openCall: number}} Thread */

export class StepStore {
  /** @param {Uint8Array} bytes @param {Contents} contents */
  constructor(bytes, { stepCount, callerCount, callCount }) {
    this.bytes = bytes;
    this.steps = new Steps(stepCount, callerCount);
    this.base = this.certain = 0;
    this.calls = new Calls(callCount);
    /** @type {RunEvent[]} */
    this.events = [];
    /** @type {Map<number, Thread>} */
    this.threads = new Map();
    this.index();
  }

  index() {
    const cursor = new Cursor(this.bytes);
    let thread = { number: 0, firstStep: NONE, lastStep: NONE, openCall: NONE };
    let [step, call, number, caller] = [0, 0, 0, this.steps.count];
    while (cursor.at < this.bytes.length) {
      const head = cursor.byte();
      const code = head & 7;
      if (code === STEP) this.addStep(cursor, thread, step++, number++, head >> 3);
      else if (code === CALL) this.addCall(cursor, thread, call++, step);
      else if (code === RETURN) this.addReturn(cursor, thread, head >> 3);
      else if (code === EVENT) this.addEvent(cursor, thread, head >> 3 !== 0);
      else if (code === THREAD) thread = this.threadNumbered(cursor.number());
      else if (code === NUMBER) number = cursor.number();
      else if (code === CALLER) this.addCaller(cursor, thread, caller++, head >> 3);
      else [this.certain] = [cursor.at, cursor.skip()];
    }
    for (const { openCall, lastStep } of this.threads.values()) {
      for (let open = openCall; open !== NONE; open = this.calls.parent[open]) {
        this.calls.endStep[open] = lastStep;
      }
    }
    this.events.sort((a, b) => a.step - b.step);
  }

  /** @param {number} number */
  threadNumbered(number) {
    const thread = this.threads.get(number) ?? {
      number,
      firstStep: NONE,
      lastStep: NONE,
      openCall: NONE,
    };
    this.threads.set(number, thread);
    return thread;
  }

  /** Makes it the latest step of the thread's open call.
   * @param {Cursor} cursor @param {Thread} thread @param {number} step @param {number} flags */
  addPlace(cursor, { openCall: call }, step, flags) {
    const { steps, calls } = this;
    const before = calls.lastStep[call];
    steps.place[step] = cursor.number();
    steps.call[step] = call;
    steps.flags[step] = flags;
    steps.base[step] = flags & STEP_HAS_LIST ? (this.base += cursor.number()) : steps.base[before];
    steps.list[step] = flags & STEP_HAS_LIST ? cursor.at : steps.list[before];
    if (flags & STEP_HAS_LIST) cursor.skip();
    const kept = before >= steps.count ? steps.previousInCall[before] : before;
    steps.previousInCall[step] = kept;
    if (step < steps.count && kept !== NONE) steps.nextInCall[kept] = step;
    if (step < steps.count && before !== NONE) steps.nextInCall[before] = step;
    calls.lastStep[call] = step;
  }

  /** @param {Cursor} cursor @param {Thread} thread @param {number} step @param {number} flags */
  addCaller(cursor, thread, step, flags) {
    this.addPlace(cursor, thread, step, flags);
    this.steps.number[step] = cursor.number();
  }

  /** @param {Cursor} cursor @param {Thread} thread @param {number} step @param {number} number @param {number} flags */
  addStep(cursor, thread, step, number, flags) {
    const { steps } = this;
    this.addPlace(cursor, thread, step, flags);
    steps.number[step] = number;
    steps.certain[step] = this.certain;
    steps.previousInThread[step] = thread.lastStep;
    if (thread.lastStep === NONE) thread.firstStep = step;
    else steps.nextInThread[thread.lastStep] = step;
    thread.lastStep = step;
  }

  /** @param {Cursor} cursor @param {Thread} thread @param {number} call @param {number} next step */
  addCall(cursor, thread, call, next) {
    const { calls } = this;
    const parent = thread.openCall;
    calls.function[call] = cursor.number();
    calls.thread[call] = thread.number;
    calls.parent[call] = parent;
    calls.firstStep[call] = Math.min(next, this.steps.count - 1);
    calls.depth[call] = parent === NONE ? 1 : calls.depth[parent] + 1;
    calls.callerStep[call] = parent === NONE ? NONE : calls.lastStep[parent];
    thread.openCall = call;
  }

  /** @param {Cursor} cursor @param {Thread} thread @param {number} flags */
  addReturn(cursor, thread, flags) {
    const call = thread.openCall;
    this.calls.ending[call] = flags & IS_ABANDONED ? CALL_WAS_ABANDONED : CALL_HAS_RETURNED;
    if (flags & HAS_TARGET) this.calls.resultTarget[call] = cursor.number();
    this.calls.result[call] = flags & HAS_VALUE ? cursor.skip() : 0;
    this.calls.endStep[call] = thread.lastStep;
    thread.openCall = this.calls.parent[call];
  }

  /** @param {Cursor} cursor @param {Thread} thread @param {boolean} hasFailed */
  addEvent(cursor, thread, hasFailed) {
    const [kind, omitted, label, text] = [
      cursor.number(),
      cursor.number(),
      cursor.text(),
      cursor.text(),
    ];
    this.events.push({ step: Math.max(thread.lastStep, 0), kind, label, text, hasFailed, omitted });
  }
}
