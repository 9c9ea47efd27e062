// The whole run as a strip: a lane for each thread with the depth of its calls, and marks for output,
// races and errors.
import { EVENT_ERROR, EVENT_OUTPUT } from '../data/endings.js';
import { raceText } from '../data/races.js';
import { withoutColours } from '../data/terminal.js';
import { byId, html, svg } from '../shell/dom.js';
import { laneCount, laneOf } from '../shell/lanes.js';

/**
 * @import { RunEvent } from '../data/steps.js'
 * @import { Trace } from '../data/trace.js'
 * @import { Session } from '../shell/session.js'
 */

const MOST_COLUMNS = 1200;
const HEIGHT = 100;
const MOST_MARKS = 300;
const MOST_RACES = 10 * MOST_MARKS;

/** For each lane, the deepest call in each column. @param {Trace} trace */
function depthsOf(trace) {
  const { steps, calls } = trace;
  const columns = Math.min(steps.count, MOST_COLUMNS);
  const lanes = Array.from({ length: laneCount(trace) }, () => new Int32Array(columns));
  for (const thread of trace.threads) {
    const deepest = lanes[laneOf(trace, thread)];
    for (let step = thread.firstStep; step >= 0; step = steps.nextInThread[step]) {
      const column = Math.floor((step * columns) / steps.count);
      deepest[column] = Math.max(deepest[column], calls.depth[steps.call[step]]);
    }
  }
  return lanes;
}

/** @param {Int32Array} deepest @param {number} least depth that fills the lane */
function depthView(deepest, least) {
  const scale = HEIGHT / Math.max(...deepest, least);
  const outline = [...deepest].map((depth) => `V${(HEIGHT - depth * scale).toFixed(1)}h1`);
  return svg(
    'svg',
    { viewBox: `0 0 ${deepest.length} ${HEIGHT}`, preserveAspectRatio: 'none' },
    svg('path', { d: `M0 ${HEIGHT}${outline.join('')}V${HEIGHT}z` }),
  );
}

/** @param {Trace} trace @param {number} step */
function placeAt(trace, step) {
  return `left: ${(100 * (step + 0.5)) / trace.steps.count}%`;
}

/** @param {Trace} trace @param {{step: number, text: string}[]} events @param {string} name @param {string} sign */
function marks(trace, events, name, sign) {
  const byColumn = new Map(
    events.map((event) => [Math.floor((event.step * MOST_MARKS) / trace.steps.count), event]),
  );
  return [...byColumn.values()].map(({ step, text }) =>
    html(
      'span',
      {
        class: `mark ${name}`,
        style: placeAt(trace, step),
        title: withoutColours(text).slice(0, 200),
        'data-step': step,
      },
      sign,
    ),
  );
}

/** A sample of the races, each at the step of the line that wrote. @param {Trace} trace */
function racesOf(trace) {
  const { races, changes } = trace.objects;
  const stride = Math.ceil(races.length / MOST_RACES);
  return races
    .filter((_, index) => index % stride === 0)
    .map((change) => {
      const writer = trace.objects.writerOf(change);
      const step = writer ? trace.stepNumbered(writer.number) : changes.step[change];
      return { step, text: raceText(trace, change) };
    });
}

/** @param {Trace} trace */
function laneViews(trace) {
  const { threads, crash, report } = trace;
  const races = racesOf(trace);
  return depthsOf(trace).map((deepest, lane, { length }) => {
    const isOwn = (/** @type {{step: number}} */ { step }) =>
      laneOf(trace, trace.threadOf(step)) === lane;
    const own = [...trace.events, ...(report ? [report] : [])].filter(isOwn);
    const isFatal = (/** @type {RunEvent} */ event) => event === crash || event === report;
    const isShared = lane === length - 1 && threads.length > length;
    return html(
      'div',
      { class: `lane thread-${lane}` },
      depthView(deepest, length > 1 ? 1 : 3),
      length > 1 &&
        html('span', { class: 'lane-name' }, isShared ? 'others' : `T${threads[lane].number}`),
      ...marks(
        trace,
        own.filter(({ kind }) => kind === EVENT_OUTPUT),
        'output',
        '●',
      ),
      ...marks(
        trace,
        own.filter((event) => event.kind === EVENT_ERROR && !isFatal(event)),
        'warning',
        '▲',
      ),
      ...marks(trace, races.filter(isOwn), 'race', '◆'),
      ...marks(trace, own.filter(isFatal), 'error', '✖'),
    );
  });
}

/** @param {Session} session */
export function addTimeline(session) {
  const { trace } = session;
  const { count, number } = trace.steps;
  const cursor = html('span', { class: 'cursor' });
  const strip = html(
    'div',
    {
      role: 'slider',
      tabindex: 0,
      'aria-label': 'Timeline',
      'aria-valuemin': number[0],
      'aria-valuemax': number[count - 1],
    },
    ...laneViews(trace),
    cursor,
  );
  const within = (/** @type {number} */ step) => Math.max(0, Math.min(Math.floor(step), count - 1));
  const stepAt = (/** @type {PointerEvent} */ event) => {
    const { left, width } = strip.getBoundingClientRect();
    return within(((event.clientX - left) / width) * count);
  };
  strip.addEventListener('pointerdown', (event) => {
    const marked = /** @type {HTMLElement} */ (event.target).dataset.step;
    if (!marked) strip.setPointerCapture(event.pointerId);
    session.jumpTo(marked ? Number(marked) : stepAt(event));
  });
  strip.addEventListener(
    'pointermove',
    (event) => strip.hasPointerCapture(event.pointerId) && session.goTo(stepAt(event)),
  );
  strip.addEventListener('keydown', (event) => {
    const direction = { PageDown: 1, PageUp: -1 }[event.key];
    if (!direction) return;
    event.preventDefault();
    session.goTo(within(session.step + direction * Math.ceil(count / 20)));
  });
  session.listen(() => {
    cursor.setAttribute('style', placeAt(trace, session.step));
    strip.setAttribute('aria-valuenow', String(number[session.step]));
    strip.setAttribute(
      'aria-valuetext',
      `step ${number[session.step]}, ${trace.placeText(trace.placeOf(session.step))}`,
    );
  });
  byId('timeline').append(strip);
}
