// The page's address holds the place, as #step=N, so that a link leads to that step.
// A jump adds to the browser's history, so that Back undoes it.
import { NONE } from '../data/steps.js';

/**
 * @import { Trace } from '../data/trace.js'
 * @import { Session } from './session.js'
 */

// Browsers refuse to change the address as often as a held key asks for it.
const QUICKEST_CHANGE_MS = 150;

/** @param {Trace} trace */
function stepInAddress(trace) {
  const number = /^#step=(\d+)$/.exec(location.hash)?.[1];
  return number === undefined ? undefined : trace.stepNumbered(Number(number));
}

/** @param {Trace} trace */
export function firstStepToShow(trace) {
  return stepInAddress(trace) ?? (trace.report ?? trace.crash)?.step ?? 0;
}

/** @param {Session} session */
export function followAddress(session) {
  const BURST = 40;
  let [changes, since, timer] = [0, 0, 0];
  const hashOf = (/** @type {number} */ step) => `#step=${session.trace.steps.number[step]}`;
  const write = (step = session.step) => {
    if (location.hash !== hashOf(step)) history.replaceState(null, '', hashOf(step));
  };
  session.listen(() => {
    clearTimeout(timer);
    if (session.jumpedFrom !== NONE && session.jumpedFrom !== session.step) {
      write(session.jumpedFrom);
      history.pushState(null, '', hashOf(session.step));
    }
    if (performance.now() - since > BURST * QUICKEST_CHANGE_MS)
      [changes, since] = [0, performance.now()];
    if (++changes <= BURST) write();
    else timer = setTimeout(write, QUICKEST_CHANGE_MS);
  });
  addEventListener('hashchange', () => session.goTo(stepInAddress(session.trace) ?? session.step));
}
