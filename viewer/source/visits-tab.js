// The visits of one line, as a table of its variables turn by turn.
import { firstWhere } from '../data/bytes.js';
import { isPart } from '../data/endings.js';
import { valueText } from '../data/value-text.js';
import { countText, html } from '../shell/dom.js';
import { bindKeys } from '../shell/keys.js';
import { laneHead, laneView } from '../shell/lanes.js';
import { LongList } from '../shell/long-list.js';
import { cell, tableRow } from '../shell/row-parts.js';
import { elementOf } from '../shell/sketch.js';
import { valueView } from '../shell/value-view.js';

/**
 * @import { Trace, Place } from '../data/trace.js'
 * @import { Value } from '../data/value.js'
 * @import { Session } from '../shell/session.js'
 * @import { Tabs } from '../shell/tabs.js'
 * @typedef {{name: string, width: number}} Column
 */

const SAMPLES = 40;
const WIDEST = 32;
const MOST_COLUMNS = 12;
const NUMBER_WIDTH = 7;

/** The start of a struct is enough to recognise it, but an array is wanted whole. @param {Value} value */
function briefly(value) {
  return (value.target() ?? value).kind === 'struct' ? 10 : WIDEST;
}

/** Variables that vary come first, and among them the short ones. @param {Trace} trace @param {Int32Array} visits */
function chooseColumns(trace, visits) {
  /** @type {Map<string, Column & {texts: Set<string>}>} */
  const columns = new Map();
  const count = Math.min(visits.length, SAMPLES);
  for (let sample = 0; sample < count; sample++) {
    const step = visits[Math.floor((sample * (visits.length - 1)) / Math.max(count - 1, 1))];
    for (const { name, value } of trace.variablesAt(step)) {
      const column = columns.get(name) ?? { name, width: name.length, texts: new Set() };
      const text = valueText(value, briefly(value));
      column.width = Math.min(Math.max(column.width, text.length + 1), WIDEST);
      column.texts.add(text);
      columns.set(name, column);
    }
  }
  const rank = (/** @type {Column & {texts: Set<string>}} */ { texts, width }) =>
    2 * Number(texts.size === 1) + Number(width > WIDEST / 2);
  return [...columns.values()].sort((a, b) => rank(a) - rank(b)).slice(0, MOST_COLUMNS);
}

/** Numbers the visits from 1 within each call. @param {Trace} trace @param {Int32Array} visits */
function numberTurns(trace, visits) {
  const counts = new Int32Array(trace.calls.count);
  return visits.map((step) => ++counts[trace.steps.call[step]]);
}

export class VisitsTab {
  /** @param {Session} session @param {Tabs} tabs */
  constructor(session, tabs) {
    this.session = session;
    this.tabs = tabs;
    /** @type {Int32Array} */
    this.visits = new Int32Array();
    /** @type {Int32Array} */
    this.turns = new Int32Array();
    /** @type {Column[]} */
    this.columns = [];
    this.current = -1;
    this.caption = html('div', { class: 'caption' });
    this.head = html('div', { class: 'table-head code' });
    this.list = new LongList('Visits', (index) => this.row(index));
    this.list.element.addEventListener('scroll', () => {
      this.head.scrollLeft = this.list.element.scrollLeft;
    });
    this.field = html('input', {
      inputmode: 'numeric',
      placeholder: 'Go to visit',
      'aria-label': 'Go to a visit by its number',
      size: 10,
    });
    this.field.addEventListener('keydown', ({ key }) => key === 'Enter' && this.goToNumbered());
    tabs
      .add('Visits', () => this.draw(), true)
      .append(
        html('div', { class: 'search' }, this.caption, this.field),
        this.head,
        this.list.element,
      );
    bindKeys(['#'], 'Go to one of the listed visits by its number', () => {
      if (!this.visits.length) return;
      tabs.open('Visits');
      this.field.select();
    });
  }

  goToNumbered() {
    const step = this.visits[Number(this.field.value.replace(/[\s,]/g, '')) - 1];
    this.field.setAttribute('aria-invalid', String(step === undefined));
    if (step === undefined) return;
    this.field.blur();
    this.session.jumpTo(step);
  }

  /** @param {Place} place @param {Int32Array} visits */
  open(place, visits) {
    const { trace } = this.session;
    this.visits = visits;
    this.turns = numberTurns(trace, visits);
    this.columns = chooseColumns(trace, visits);
    const times = visits.length === 1 ? 'once' : `${countText(visits.length)} times`;
    this.caption.textContent = `${trace.placeText(place)} ran ${times}${isPart(trace) ? ' in this part' : ''}. Values are from before it ran.`;
    const heads = [
      cell(NUMBER_WIDTH - 2, 'visit'),
      ...laneHead(trace),
      cell(NUMBER_WIDTH, 'step'),
      cell(NUMBER_WIDTH - 2, 'turn'),
      ...this.columns.map(({ name, width }) => cell(width, name)),
    ];
    this.head.replaceChildren(...heads.map(elementOf));
    this.list.setCount(visits.length);
    this.tabs.open('Visits');
  }

  /** @param {number} index */
  row(index) {
    const { trace } = this.session;
    const step = this.visits[index];
    const now = trace.variablesAt(step);
    const isSameCall = trace.steps.call[step] === trace.steps.call[this.visits[index - 1]];
    const before = isSameCall ? trace.variablesAt(this.visits[index - 1]) : [];
    const cells = this.columns.map(({ name, width }) => {
      const [value, earlier] = [now, before].map(
        (all) => all.find((each) => each.name === name)?.value,
      );
      if (!value) return cell(width);
      const hasChanged =
        earlier &&
        (valueText(value, WIDEST) !== valueText(earlier, WIDEST) ||
          value.pointee !== earlier.pointee);
      return cell(width, valueView(value, briefly(value), hasChanged));
    });
    return tableRow(
      index === this.current,
      () => this.session.jumpTo(step),
      cell(NUMBER_WIDTH - 2, String(index + 1)),
      laneView(trace, step),
      cell(NUMBER_WIDTH, String(trace.steps.number[step])),
      cell(NUMBER_WIDTH - 2, String(this.turns[index])),
      ...cells,
    );
  }

  draw() {
    this.current = firstWhere(0, this.visits.length, (i) => this.visits[i] > this.session.step) - 1;
    this.list.reveal(Math.max(this.current, 0));
    this.list.draw();
  }
}
