// The stack, with each frame's values.
import { byId, countText, html } from '../shell/dom.js';
import { bindKeys } from '../shell/keys.js';
import { LongList } from '../shell/long-list.js';
import { rowButton, span, tableRow, twist } from '../shell/row-parts.js';
import { sketch } from '../shell/sketch.js';
import { valueView } from '../shell/value-view.js';
import { HistoryTab } from './history-tab.js';
import { StackRows } from './rows.js';

/**
 * @import { Session } from '../shell/session.js'
 * @import { Tabs } from '../shell/tabs.js'
 * @import { Part, Row } from './rows.js'
 */

const FRAMES_AT_ONCE = 1000;
const VALUE_WIDTH = 240;

export class StatePane {
  /** @param {Session} session @param {Tabs} tabs */
  constructor(session, tabs) {
    this.session = session;
    this.stack = new StackRows(session);
    new HistoryTab(session, tabs);
    this.mostFrames = FRAMES_AT_ONCE;
    this.unlisted = 0;
    this.list = new LongList('Stack and values', (index) => this.row(index));
    const hint = html('span', { class: 'faint' }, 'Click a value for its history.');
    byId('state').append(
      html('div', { class: 'pane-head' }, html('h2', {}, 'Stack'), hint),
      this.list.element,
    );
    bindKeys(['u'], 'Look at the caller', () => this.lookFurther(1));
    bindKeys(['d'], 'Look at the callee', () => this.lookFurther(-1));
    session.listen(() => this.draw());
  }

  /** @param {number} outwards */
  lookFurther(outwards) {
    const frames = this.session.trace.framesAt(this.session.top);
    const next = frames[frames.findIndex(({ step }) => step === this.session.frameStep) + outwards];
    if (next) this.session.lookAt(next.step);
  }

  /** @param {Row} row */
  frameView({ frame }) {
    const { trace, top } = this.session;
    const hasThread = frame.step === top && trace.threads.length > 1;
    const thread = hasThread ? `, thread ${trace.threadOf(top).number}` : '';
    return rowButton(
      { class: 'frame' },
      () => this.session.lookAt(frame.step),
      sketch('b', {}, trace.functionOf(frame.call).name),
      span('faint', `  ${trace.placeText(trace.placeOf(frame.step))}${thread}`),
    );
  }

  /** @param {Row} row @param {Part} part */
  partView({ since }, part) {
    const hasChanged = [part.value, part.value.target()].some((each) =>
      each?.hasChangedSince(since),
    );
    return rowButton(
      { class: 'part', title: `${part.value.type.name} ${part.text}`, 'data-part': part.text },
      () => this.session.askForHistory(part.value, part.text),
      span('name', part.label),
      ' = ',
      valueView(part.value, VALUE_WIDTH, hasChanged),
    );
  }

  moreFramesRow() {
    const listMore = () => {
      this.mostFrames *= 10;
      this.draw();
    };
    const text = `… ${countText(this.unlisted)} more frames`;
    return tableRow(false, listMore, text);
  }

  /** @param {number} index */
  row(index) {
    const row = this.stack.rows[index];
    if (!row) return this.moreFramesRow();
    const toggle = () => {
      this.stack.chosen.set(row.key, !row.isOpen);
      this.draw();
    };
    const isCurrent = !row.part && row.frame.step === this.session.frameStep;
    return sketch(
      'div',
      { class: isCurrent ? 'row current' : 'row', 'data-frame': row.frame.call },
      twist(row.isOpen, row.depth, toggle),
      row.part ? this.partView(row, row.part) : this.frameView(row),
    );
  }

  draw() {
    const { trace, top: step, frameStep } = this.session;
    const frames = trace.framesAt(step, this.mostFrames);
    this.unlisted = trace.calls.depth[trace.steps.call[step]] - frames.length;
    this.stack.list(frames);
    this.list.setCount(this.stack.rows.length + Number(this.unlisted > 0));
    if (frameStep !== step) {
      this.list.reveal(this.stack.rows.findIndex(({ frame }) => frame.step === frameStep));
    }
    this.list.draw();
  }
}
