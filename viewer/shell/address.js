// The page's address holds the place, as #step=N, so that a link leads to that step.
// A jump adds to the browser's history, so that Back undoes it.
import { NONE } from '../data/steps.js';

/**
 * @import { Trace } from '../data/trace.js'
 * @import { Session } from './session.js'
 */

// A change of the address is slow, and browsers refuse as many as a held key would ask for. So it
// waits until the reader pauses.
const QUIET_MS = 150;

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
  let timer = 0;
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
    timer = setTimeout(write, QUIET_MS);
  });
  addEventListener('hashchange', () => session.goTo(stepInAddress(session.trace) ?? session.step));
}
