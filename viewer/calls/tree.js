// The tree of one thread's calls, as the list of those that are in sight.
import { NONE } from '../data/steps.js';

/** @import { Calls } from '../data/steps.js' */

export class CallTree {
  /** @param {Calls} calls */
  constructor(calls) {
    this.calls = calls;
    this.firstChild = new Int32Array(calls.count).fill(NONE);
    this.nextSibling = new Int32Array(calls.count);
    /** @type {Map<number, number>} each thread's first call */
    this.roots = new Map();
    for (let call = calls.count - 1; call >= 0; call--) {
      const [parent, thread] = [calls.parent[call], calls.thread[call]];
      this.nextSibling[call] =
        parent === NONE ? (this.roots.get(thread) ?? NONE) : this.firstChild[parent];
      if (parent === NONE) this.roots.set(thread, call);
      else this.firstChild[parent] = call;
    }
    /** @type {Map<number, boolean>} what the reader has opened or closed */
    this.chosen = new Map();
    /** Whether a call is a caller of the current one. Those open by themselves. */
    this.isCaller = new Uint8Array(calls.count);
    this.current = NONE;
    this.room = new Int32Array(calls.count);
    /** In rising order. */
    this.rows = this.room.subarray(0, 0);
  }

  /** @param {number} call @returns {boolean | undefined} */
  isOpen(call) {
    if (this.firstChild[call] === NONE) return undefined;
    return this.chosen.get(call) ?? this.isCaller[call] === 1;
  }

  /** @param {number} call */
  toggle(call) {
    this.chosen.set(call, !this.isOpen(call));
    this.list();
  }

  /** @param {number} current */
  follow(current) {
    if (current === this.current) return;
    const { parent } = this.calls;
    for (let call = this.current; call !== NONE; call = parent[call]) this.isCaller[call] = 0;
    for (let call = current; call !== NONE; call = parent[call]) {
      this.isCaller[call] = 1;
      if (call !== current && this.chosen.get(call) === false) this.chosen.delete(call);
    }
    this.current = current;
    this.list();
  }

  list() {
    let count = 0;
    let call = this.roots.get(this.calls.thread[this.current]) ?? NONE;
    while (call !== NONE) {
      this.room[count++] = call;
      if (this.isOpen(call)) {
        call = this.firstChild[call];
        continue;
      }
      while (call !== NONE && this.nextSibling[call] === NONE) call = this.calls.parent[call];
      if (call !== NONE) call = this.nextSibling[call];
    }
    this.rows = this.room.subarray(0, count);
  }
}
