// The calls of the current thread as a tree, or those of all threads that a search finds.
import { firstWhere } from '../data/bytes.js';
import { CALL_WAS_ABANDONED } from '../data/steps.js';
import { countText, html, searchField } from '../shell/dom.js';
import { bindKeys } from '../shell/keys.js';
import { LongList } from '../shell/long-list.js';
import { rowButton, span, twist } from '../shell/row-parts.js';
import { sketch } from '../shell/sketch.js';
import { valueView } from '../shell/value-view.js';
import { CallSearch } from './search.js';
import { CallTree } from './tree.js';

/**
 * @import { Session } from '../shell/session.js'
 * @import { Tabs } from '../shell/tabs.js'
 */

const DEEPEST_INDENT = 8;

export class CallsTab {
  /** @param {Session} session @param {Tabs} tabs */
  constructor(session, tabs) {
    this.session = session;
    this.tree = new CallTree(session.trace.calls);
    /** @type {CallSearch | undefined} */
    this.search = undefined;
    this.list = new LongList('Calls', (index) => this.row(index));
    this.field = searchField(
      'Search the calls',
      'walk, n=77 or walk(77)',
      (query) => this.startSearch(query),
      () => this.goToNextFound(),
    );
    this.tally = html('span', { class: 'faint', role: 'status' });
    tabs
      .add('Calls', () => this.draw())
      .append(html('div', { class: 'search' }, this.field, this.tally), this.list.element);
    bindKeys(['/'], 'Search the calls', () => {
      tabs.open('Calls');
      this.field.select();
    });
  }

  get rows() {
    return this.search?.found ?? this.tree.rows;
  }

  get current() {
    return this.session.trace.steps.call[this.session.frameStep];
  }

  /** @param {string} query */
  startSearch(query) {
    this.search?.stop();
    this.search = query
      ? new CallSearch(this.session.trace, query, () => this.drawRows())
      : undefined;
    this.draw();
  }

  goToNextFound() {
    const found = this.search?.found ?? [];
    const next = found.find((call) => call > this.current) ?? found[0];
    if (next !== undefined) this.session.jumpTo(this.session.trace.calls.firstStep[next]);
  }

  /** Deep in the tree, the levels far above the current call share the margin. @param {number} call */
  indentOf(call) {
    const { depth } = this.session.trace.calls;
    const hidden = Math.max(depth[this.current] - DEEPEST_INDENT, 1);
    return this.search ? 0 : Math.max(depth[call] - hidden, 0);
  }

  /** @param {number} call */
  notes(call) {
    const { calls, steps, threads } = this.session.trace;
    return [
      calls.ending[call] === CALL_WAS_ABANDONED && 'left by a jump',
      this.session.trace.argumentsOf(call)
        ? `step ${steps.number[calls.firstStep[call]]}`
        : 'began in steps that are left out',
      calls.depth[call] > DEEPEST_INDENT && `depth ${calls.depth[call]}`,
      this.search && threads.length > 1 && `thread ${calls.thread[call]}`,
    ].filter(Boolean);
  }

  /** @param {number} index */
  row(index) {
    const { trace } = this.session;
    const call = this.rows[index];
    const result = trace.resultOf(call);
    const toggle = () => {
      this.tree.toggle(call);
      this.drawRows();
    };
    return sketch(
      'div',
      { class: call === this.current ? 'row current' : 'row' },
      twist(this.search ? undefined : this.tree.isOpen(call), this.indentOf(call), toggle),
      rowButton(
        { class: 'call' },
        () => this.session.jumpTo(trace.calls.firstStep[call]),
        trace.callText(call, 12),
        result && ' = ',
        result && valueView(result, 40),
      ),
      span('faint', `  ${this.notes(call).join(', ')}`),
    );
  }

  drawRows() {
    const { search } = this;
    this.tally.textContent = search
      ? `${countText(search.found.length)} found${search.isDone ? '' : ' so far'}`
      : '';
    this.list.setCount(this.rows.length);
    this.list.draw();
  }

  draw() {
    this.tree.follow(this.current);
    this.list.setCount(this.rows.length);
    this.list.reveal(firstWhere(0, this.rows.length, (i) => this.rows[i] >= this.current));
    this.drawRows();
  }
}
