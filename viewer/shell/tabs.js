// The pane that holds the output, the calls, and whatever the reader has asked to see listed.
import { byId, html } from './dom.js';

/** @typedef {{button: HTMLButtonElement, panel: HTMLElement, draw: () => void}} Tab */

export class Tabs {
  constructor() {
    /** @type {Map<string, Tab>} */
    this.tabs = new Map();
    this.shown = '';
    this.list = html('div', { class: 'pane-head', role: 'tablist' });
    byId('details').append(this.list);
  }

  /**
   * Returns the tab's panel. `draw` runs whenever the tab is shown, and after each move while it is.
   * @param {string} title @param {() => void} draw @param {boolean} isOnRequest hidden until shown
   */
  add(title, draw, isOnRequest = false) {
    const id = `tab-${title.toLowerCase()}`;
    const button = html('button', { role: 'tab', id, 'aria-selected': 'false' }, title);
    const panel = html('div', {
      class: 'tab-panel',
      role: 'tabpanel',
      'aria-labelledby': id,
      hidden: '',
    });
    button.hidden = isOnRequest;
    button.addEventListener('click', () => this.show(title));
    this.tabs.set(title, { button, panel, draw });
    this.list.append(button);
    byId('details').append(panel);
    return panel;
  }

  /** @param {string} title */
  show(title) {
    this.shown = title;
    this.tabs.get(title)?.button.removeAttribute('hidden');
    for (const [name, { button, panel }] of this.tabs) {
      button.setAttribute('aria-selected', String(name === title));
      panel.hidden = name !== title;
    }
    this.draw();
  }

  /** Shows it, and brings the pane into view in a narrow window. @param {string} title */
  open(title) {
    this.show(title);
    byId('details').scrollIntoView({ block: 'nearest' });
  }

  draw() {
    this.tabs.get(this.shown)?.draw();
  }
}
