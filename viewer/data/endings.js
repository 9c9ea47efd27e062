// How the run ended, what went wrong in it, and how much of it the page holds.
import { withoutColours } from './terminal.js';

/**
 * @import { RunEvent } from './steps.js'
 * @import { Trace } from './trace.js'
 */

export const EVENT_OUTPUT = 0;
export const EVENT_ERROR = 11;
const STATUS_OF_A_PANIC = 101;
const SANITIZER_REPORT = /(ERROR|WARNING): \w+Sanitizer: .*|runtime error: .*/;

/** Whether it is a bad access, after which the program went on. @param {RunEvent} event */
export function isMemoryError({ kind, label }) {
  return kind === EVENT_ERROR && label === 'memory';
}

/** The error that ended the run, if one did and the page has it. @param {Trace} trace */
export function findCrash({ events, contents, steps }) {
  const { ending, code, limit } = contents.run;
  const last = events.findLast((event) => event.kind === EVENT_ERROR && !isMemoryError(event));
  if (!last) return undefined;
  if (last.text.startsWith('SIG')) return last;
  if (ending === 'signal' || limit) return undefined;
  return (ending === 'exit' ? code === STATUS_OF_A_PANIC : last.step === steps.count - 1)
    ? last
    : undefined;
}

/** A sanitizer's first report, with the line that names the fault as its text. Leaks are reported
 * at the exit, and belong to no step. @param {Trace} trace @returns {RunEvent | undefined} */
export function findReport({ events }) {
  for (const event of events) {
    const text = event.label === 'stderr' && SANITIZER_REPORT.exec(withoutColours(event.text))?.[0];
    if (text && !text.includes('LeakSanitizer'))
      return { ...event, text: text.replace(/ at pc .*/, '') };
  }
  return undefined;
}

/** @param {Trace} trace */
export function endingText({ contents }) {
  const { ending, code } = contents.run;
  if (ending === 'exit') return `exit status ${code}`;
  if (ending === 'signal') return `ended by ${contents.signal}`;
  return ending === 'detached' ? 'the program ran on' : 'how the run ended is not known';
}

/** Whether some steps of the run are missing. @param {Trace} trace */
export function isPart({ contents: { stepsLeftOut, run } }) {
  return Boolean(stepsLeftOut || run.limit || run.dropped || run.filter);
}
