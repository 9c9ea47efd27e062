// Where each move leads. NONE where it leads nowhere. Only Into and Back, and the ends, may lead to
// another thread.
import { NONE } from '../data/steps.js';

/**
 * @import { Session } from '../shell/session.js'
 * @typedef {{name: string, sign: string, keys: string[], isJump?: boolean, target: (session: Session) => number}} Move
 */

/** The next step of this frame or, once that has ended, of a caller. If none comes, the last step.
 * @param {Session} session @param {number} from */
function nextNotInside({ trace, top: step }, from) {
  const { steps, calls } = trace;
  let call = steps.call[step];
  for (; from !== NONE; from = calls.callerStep[call]) {
    if (steps.nextInCall[from] !== NONE) return steps.nextInCall[from];
    call = steps.call[from];
  }
  const last = calls.endStep[call];
  if (steps.nextInThread[last] !== NONE) return steps.nextInThread[last];
  return last === step ? NONE : last;
}

/** @param {Session} session */
function callerStep({ trace, frameStep }) {
  return trace.calls.callerStep[trace.steps.call[frameStep]];
}

/** The call's own start, if a filter has left out the caller's step. @param {Session} session */
function backOut(session) {
  const { trace, frameStep } = session;
  const step = callerStep(session);
  if (step < trace.steps.count) return step;
  return unlessHere(trace.calls.firstStep[trace.steps.call[frameStep]], session);
}

/** @param {Session} session */
function backOver(session) {
  const { previousInCall, previousInThread } = session.trace.steps;
  const { frameStep } = session;
  const earlier = [previousInCall[frameStep], callerStep(session), previousInThread[frameStep]];
  return earlier.find((step) => step !== NONE && step < session.trace.steps.count) ?? NONE;
}

/** @param {number} step @param {Session} session */
function unlessHere(step, session) {
  return step === session.step ? NONE : step;
}

/** In the order of their buttons. @type {Move[]} */
export const MOVES = [
  {
    name: 'Start',
    sign: '⇤',
    keys: ['Home'],
    isJump: true,
    target: (at) => unlessHere(at.thread?.firstStep ?? 0, at),
  },
  { name: 'Back out', sign: '↰', keys: ['F'], target: backOut },
  { name: 'Back over', sign: '↶', keys: ['ArrowUp', 'N'], target: backOver },
  {
    name: 'Back',
    sign: '←',
    keys: ['ArrowLeft', 'S'],
    target: (at) => at.previous,
  },
  {
    name: 'Into',
    sign: '→',
    keys: ['ArrowRight', 's'],
    target: (at) => at.next,
  },
  {
    name: 'Over',
    sign: '↷',
    keys: ['ArrowDown', 'n'],
    target: (at) => nextNotInside(at, at.frameStep),
  },
  { name: 'Out', sign: '↳', keys: ['f'], target: (at) => nextNotInside(at, callerStep(at)) },
  {
    name: 'End',
    sign: '⇥',
    keys: ['End'],
    isJump: true,
    target: (at) => unlessHere(at.thread?.lastStep ?? at.trace.steps.count - 1, at),
  },
];
