// What was run, how it ended, how much of it the page holds, and the page's own switches.
import { endingText, isPart } from '../data/endings.js';
import { button, byId, countText, html } from '../shell/dom.js';
import { bindKeys, showKeys } from '../shell/keys.js';
import { switchTheme } from '../shell/theme.js';

/**
 * @import { Trace } from '../data/trace.js'
 * @import { Session } from '../shell/session.js'
 */

/** @param {Session} session */
function crashButton(session) {
  const crash = session.trace.report ?? session.trace.crash;
  if (!crash) return undefined;
  const go = () => session.jumpTo(crash.step);
  bindKeys(['c'], 'Go to the crash', go);
  return button(
    { id: 'crash', class: 'fault', title: `${crash.text}\nGo there (c)` },
    go,
    `✖ ${crash.text}`,
  );
}

/** The button leads to each memory error in turn. @param {Session} session */
function memoryErrorButton(session) {
  const errors = session.trace.memoryErrors;
  if (!errors.length) return undefined;
  const go = () =>
    session.jumpTo((errors.find(({ step }) => step > session.step) ?? errors[0]).step);
  bindKeys(['e'], 'Go to the next memory error', go);
  const made = button({ id: 'memory-error', class: 'fault' }, go);
  session.listen(() => {
    const index = Math.max(
      errors.findLastIndex(({ step }) => step <= session.step),
      0,
    );
    made.textContent = `▲ ${errors.length > 1 ? `${index + 1} of ${errors.length}: ` : ''}${errors[index].text}`;
    made.title = `${errors[index].text}\nGo to the next (e)`;
  });
  return made;
}

/** @param {Trace} trace */
function partText({ steps: { count, number }, contents: { stepsLeftOut, run } }) {
  const [first, last] = [number[0], number[count - 1]];
  const range = `${last - first + 1 > count ? 'some of ' : ''}steps ${countText(first)} to ${countText(last)}`;
  return [
    `This is a part of the run: ${range}.`,
    stepsLeftOut &&
      `It has ${countText(count)} of the trace's ${countText(count + stepsLeftOut)} steps.`,
    run.dropped && `The recording dropped its first ${countText(run.dropped)} steps.`,
    run.filter && `The recording was filtered by ${run.filter}.`,
    run.limit && `The recording stopped early (${run.limit}).`,
  ]
    .filter(Boolean)
    .join(' ');
}

/** @param {Session} session */
export function addTitle(session) {
  const { trace } = session;
  const { program, arguments: words } = trace.contents.run;
  const name = program.slice(program.lastIndexOf('/') + 1);
  const command = [name, ...words].join(' ');
  document.title = `${name} – ctrace`;
  bindKeys(['t'], 'Light or dark', switchTheme);
  byId('title').append(
    html('h1', { title: command }, command),
    html('span', { class: 'faint ending' }, endingText(trace)),
    ...[crashButton(session), memoryErrorButton(session)].filter((each) => each !== undefined),
    button({ class: 'aside', title: 'Light or dark (t)' }, switchTheme, 'Theme'),
    button({ title: 'The list of keys (?)' }, showKeys, 'Keys'),
  );
  if (isPart(trace)) byId('title').after(html('p', { id: 'part' }, partText(trace)));
}
