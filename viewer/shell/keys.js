// The keys that work anywhere on the page, and the list of them.
import { html } from './dom.js';

/** @type {Record<string, string>} */
const SIGNS = { ArrowLeft: '←', ArrowRight: '→', ArrowUp: '↑', ArrowDown: '↓' };

/** @type {{keys: string[], name: string, act: () => void}[]} */
const bindings = [];

let hasTabbed = false;

/** Whether Tab has led the focus to where it is. After a click, the arrow keys still step. */
export function isTabbing() {
  return hasTabbed;
}

/** @param {string[]} keys */
export function keysText(keys) {
  return keys.map((key) => SIGNS[key] ?? key).join(' or ');
}

/** @param {string[]} keys @param {string} name @param {() => void} act */
export function bindKeys(keys, name, act) {
  bindings.push({ keys, name, act });
}

export function showKeys() {
  const row = (/** @type {string} */ keys, /** @type {string} */ name) =>
    html('tr', {}, html('th', {}, keys), html('td', {}, name));
  const table = html(
    'table',
    {},
    ...bindings.map(({ keys, name }) => row(keysText(keys), name)),
    row('Tab', 'The next pane or button'),
    row('↑ ↓ after Tab', 'The rows of a pane'),
    row('Escape', 'Leave a field or a pane'),
    row('Shift and an arrow', 'Move the picture, once Tab has reached it'),
  );
  const close = html('button', {}, 'Close');
  const dialog = html('dialog', { 'aria-label': 'Keys' }, table, close);
  close.addEventListener('click', () => dialog.close());
  dialog.addEventListener('close', () => dialog.remove());
  document.body.append(dialog);
  dialog.showModal();
}

export function listenToKeys() {
  bindKeys(['?'], 'This list', showKeys);
  addEventListener('pointerdown', () => (hasTabbed = false), true);
  addEventListener('keydown', (event) => {
    if (event.key === 'Tab') hasTabbed = true;
    if (event.key === 'Escape' && event.target instanceof HTMLElement) {
      if (event.target.matches('input, select')) event.preventDefault(); // a search would be emptied
      hasTabbed = false;
      event.target.blur();
    }
    if (event.target instanceof HTMLSelectElement && !hasTabbed && event.key.startsWith('Arrow'))
      event.target.blur();
    const isTaken = document.activeElement?.closest('input, select, dialog');
    if (isTaken || event.defaultPrevented || event.ctrlKey || event.altKey || event.metaKey) return;
    const binding = bindings.find(({ keys }) => keys.includes(event.key));
    if (!binding) return;
    event.preventDefault();
    binding.act();
  });
}
