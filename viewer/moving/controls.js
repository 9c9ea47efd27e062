// The buttons that move, the step's number, and the choice of a thread.
import { NONE } from '../data/steps.js';
import { button, byId, countText, html } from '../shell/dom.js';
import { bindKeys, keysText } from '../shell/keys.js';
import { MOVES } from './moves.js';

/**
 * @import { Session } from '../shell/session.js'
 * @import { Move } from './moves.js'
 */

/** @param {Session} session @param {Move} move */
function moveButton(session, { name, sign, keys, isJump, target }) {
  const go = () => (isJump ? session.jumpTo(target(session)) : session.goTo(target(session)));
  const made = button(
    { title: `${name} (${keysText(keys)})`, 'aria-label': name },
    go,
    html('span', { class: 'sign' }, sign),
    html('span', { class: 'wide-only' }, ` ${name}`),
  );
  bindKeys(keys, name, go);
  session.listen(() => made.setAttribute('aria-disabled', String(target(session) === NONE)));
  return made;
}

/** @param {Session} session */
function stepField(session) {
  const { trace } = session;
  const field = html('input', { id: 'step-number', inputmode: 'numeric', size: 8 });
  const draw = () => (field.value = String(trace.steps.number[session.step]));
  field.addEventListener('change', () => {
    const digits = field.value.replace(/[\s,]/g, '');
    if (/^\d+$/.test(digits)) session.jumpTo(trace.stepNumbered(Number(digits)));
    draw();
  });
  field.addEventListener('keydown', ({ key }) => {
    if (key === 'Escape') draw();
    if (key === 'Enter') field.blur();
  });
  bindKeys(['g'], 'Go to a step by its number', () => field.select());
  session.listen(draw);
  const { count, number } = trace.steps;
  const last = Math.max(number[count - 1], count + trace.contents.stepsLeftOut - 1);
  return html('label', {}, 'Step ', field, ` of ${countText(last)}`);
}

/** @param {Session} session */
function threadChoice(session) {
  const { trace } = session;
  const nameOf = (/** @type {number} */ step) =>
    trace.functionOf(trace.outermostAt(step).call).name;
  const choice = html(
    'select',
    { 'aria-label': 'Thread', title: 'Step through all threads, or stay in one' },
    html('option', {}, 'All threads'),
    ...trace.threads.map(({ number, firstStep }) =>
      html('option', {}, `Thread ${number}: ${nameOf(firstStep)}`),
    ),
  );
  choice.addEventListener('change', () => session.stayIn(trace.threads[choice.selectedIndex - 1]));
  session.listen(
    () => (choice.selectedIndex = session.thread ? trace.threads.indexOf(session.thread) + 1 : 0),
  );
  return choice;
}

/** @param {Session} session */
export function addControls(session) {
  const buttons = MOVES.map((move) => moveButton(session, move));
  const half = buttons.length / 2;
  byId('controls').append(
    html('span', { class: 'group' }, ...buttons.slice(0, half)),
    html('span', { class: 'group' }, ...buttons.slice(half)),
    stepField(session),
  );
  if (session.trace.threads.length > 1) byId('controls').append(threadChoice(session));
}
