// Every change of one value, each a jump.
import { firstWhere } from '../data/bytes.js';
import { isPart } from '../data/endings.js';
import { historyOf } from '../data/history.js';
import { raceText } from '../data/races.js';
import { NONE, STEP_IS_ENTRY } from '../data/steps.js';
import { bareText } from '../data/value-text.js';
import { countText, html, searchField } from '../shell/dom.js';
import { laneHead, laneView } from '../shell/lanes.js';
import { LongList } from '../shell/long-list.js';
import { cell, span, tableRow } from '../shell/row-parts.js';
import { elementOf, sketch } from '../shell/sketch.js';
import { Plot } from './plot.js';
import { filterFor } from './value-filter.js';

/**
 * @import { Value } from '../data/value.js'
 * @import { Session } from '../shell/session.js'
 * @import { Tabs } from '../shell/tabs.js'
 */

const NUMBER_WIDTH = 7;
const PLACE_WIDTH = 28;
// The threads' lanes and the notes on races need the room.
const NARROW_PLACE_WIDTH = 20;
const VALUE_WIDTH = 200;

export class HistoryTab {
  /** @param {Session} session @param {Tabs} tabs */
  constructor(session, tabs) {
    this.session = session;
    this.tabs = tabs;
    /** @type {Value | undefined} */
    this.value = undefined;
    /** @type {number[]} */
    this.all = [];
    /** Those that pass the filter. */
    this.changes = this.all;
    /** @type {Plot | undefined} */
    this.plot = undefined;
    this.current = -1;
    this.name = '';
    this.placeWidth = session.trace.threads.length > 1 ? NARROW_PLACE_WIDTH : PLACE_WIDTH;
    this.caption = html('div', { class: 'caption' });
    this.field = searchField('Filter the history', 'Filter, such as < 0', (query) =>
      this.filter(query),
    );
    this.plotHolder = html('div');
    this.list = new LongList('History', (index) => this.row(index));
    const head = sketch(
      'div',
      { class: 'table-head code' },
      cell(NUMBER_WIDTH, 'step'),
      ...laneHead(session.trace),
      cell(this.placeWidth, 'set by'),
      'value',
    );
    tabs
      .add('History', () => this.draw(), true)
      .append(
        html('div', { class: 'search' }, this.caption, this.field),
        this.plotHolder,
        elementOf(head),
        this.list.element,
      );
    session.askForHistory = (value, name) => this.open(value, name);
  }

  /** The first step that shows the change. @param {number} change */
  stepOf(change) {
    return this.session.trace.objects.changes.step[change];
  }

  /** @param {number} change */
  textOf(change) {
    const value = this.value?.at(this.stepOf(change));
    return value ? bareText(value, VALUE_WIDTH) : '';
  }

  /** @param {Value} value @param {string} name */
  open(value, name) {
    this.value = value;
    this.name = name;
    this.all = historyOf(value);
    const mayBeNumber = !value.count && !value.pointee && value.kind !== 'string';
    const points = mayBeNumber
      ? this.all.map((change) => ({ step: this.stepOf(change), text: this.textOf(change) }))
      : [];
    this.plot = Plot.of(points, this.session);
    this.plotHolder.replaceChildren(...(this.plot ? [this.plot.element] : []));
    this.field.value = '';
    this.tabs.open('History');
    this.filter('');
  }

  /** @param {string} query */
  filter(query) {
    const passes = filterFor(query);
    this.changes = query ? this.all.filter((change) => passes(this.textOf(change))) : this.all;
    const count = this.all.length === 1 ? 'one value' : `${countText(this.all.length)} values`;
    const where = isPart(this.session.trace) ? ' in this part' : '';
    const passed = query && `; ${countText(this.changes.length)} found`;
    this.caption.replaceChildren(
      html('b', { class: 'code' }, this.name),
      ` has ${count}${where}${passed}.`,
    );
    this.list.setCount(this.changes.length);
    this.draw();
  }

  /** A line is named only if the run knows that it wrote the value. @param {number} change */
  blameViews(change) {
    const { trace } = this.session;
    const step = this.stepOf(change);
    const writer = trace.objects.writerOf(change);
    if (writer) {
      const { places, functions } = trace.contents;
      const own = trace.stepNumbered(writer.number);
      return [
        laneView(trace, trace.steps.number[own] === writer.number ? own : NONE),
        cell(
          this.placeWidth,
          `${trace.placeText(places[writer.place])} `,
          span('faint', functions[writer.function].name),
        ),
      ];
    }
    const isArgument =
      trace.steps.flags[step] & STEP_IS_ENTRY &&
      trace.listAt(step).some(({ object }) => object === this.value?.object);
    const text = isArgument
      ? `the call of ${trace.functionOf(trace.steps.call[step]).name}`
      : `seen at ${trace.placeText(trace.placeOf(step))}`;
    return [laneView(trace, step), cell(this.placeWidth, span('faint', text))];
  }

  /** @param {number} change */
  overwriteView(change) {
    const { trace } = this.session;
    const thread = trace.objects.changes.overwritten[change];
    const race = raceText(trace, change);
    if (race) return sketch('span', { class: 'race', title: race }, `  ◆ race with T${thread}`);
    return thread > 0 && span('faint', `  after T${thread}`);
  }

  /** @param {number} index */
  row(index) {
    const change = this.changes[index];
    const step = this.stepOf(change);
    return tableRow(
      index === this.current,
      () => this.session.jumpTo(step),
      cell(NUMBER_WIDTH, String(this.session.trace.steps.number[step])),
      ...this.blameViews(change),
      span('value', this.textOf(change)),
      this.overwriteView(change),
    );
  }

  draw() {
    const { step } = this.session;
    this.current =
      firstWhere(0, this.changes.length, (i) => this.stepOf(this.changes[i]) > step) - 1;
    this.plot?.mark(step);
    this.list.reveal(Math.max(this.current, 0));
    this.list.draw();
  }
}
