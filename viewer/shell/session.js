// Where the reader is in the trace. Panes listen to this, and never to each other.
import { NONE } from '../data/steps.js';

/**
 * @import { Thread } from '../data/steps.js'
 * @import { Trace } from '../data/trace.js'
 * @import { Value } from '../data/value.js'
 */

export class Session {
  /** @param {Trace} trace @param {number} step */
  constructor(trace, step) {
    this.trace = trace;
    /** All values are as they are at this step. */
    this.step = step;
    /** The latest step of the thread that is looked at: `step`, or an earlier one. */
    this.top = step;
    /** The latest step of the frame that is looked at: `top`, or one of a caller's. */
    this.frameStep = step;
    /** @type {Thread | undefined} the one that moves stay in. Without a log the threads are in no true order. */
    this.thread = trace.contents.hasLog ? undefined : trace.threadOf(step);
    /** While the listeners are called for a jump: where it started. */
    this.jumpedFrom = NONE;
    /** @type {(() => void)[]} */
    this.listeners = [];
    /** @type {(value: Value, name: string) => void} whoever shows histories sets this */
    this.askForHistory = () => {};
  }

  get previous() {
    if (!this.thread) return this.step - 1;
    return this.top === this.step ? this.trace.steps.previousInThread[this.step] : this.top;
  }

  get next() {
    if (this.thread) return this.trace.steps.nextInThread[this.top];
    return this.step + 1 < this.trace.steps.count ? this.step + 1 : NONE;
  }

  /** Calls `draw` now, and after every move. @param {() => void} draw */
  listen(draw) {
    this.listeners.push(draw);
    draw();
  }

  /** Does nothing for a step that does not exist. @param {number} step */
  goTo(step) {
    if (step < 0 || step >= this.trace.steps.count) return;
    this.step = this.top = step;
    this.thread &&= this.trace.threadOf(step);
    this.lookAt(step);
  }

  /** A move that the browser's Back undoes. @param {number} step */
  jumpTo(step) {
    this.jumpedFrom = this.step;
    this.goTo(step);
    this.jumpedFrom = NONE;
  }

  /** Keeps the step, if the thread lives then. @param {Thread | undefined} thread none for all */
  stayIn(thread) {
    this.thread = thread;
    const top = thread ? this.trace.latestIn(thread, this.step) : this.step;
    if (thread && (top === NONE || (!this.trace.contents.hasLog && top !== this.step))) {
      const hasEnded = this.trace.contents.hasLog && this.step > thread.lastStep;
      this.jumpTo(hasEnded ? thread.lastStep : thread.firstStep);
    } else {
      this.lookAt((this.top = top));
    }
  }

  /** Looks at another open frame, without moving. @param {number} frameStep */
  lookAt(frameStep) {
    this.frameStep = frameStep;
    for (const draw of this.listeners) draw();
  }
}
