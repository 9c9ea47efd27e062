// The source: the current line, how often each line ran, and its values.
import { firstWhere } from '../data/bytes.js';
import { isPart } from '../data/endings.js';
import { NONE } from '../data/steps.js';
import { Visits } from '../data/visits.js';
import { byId, countText, html } from '../shell/dom.js';
import { bindKeys } from '../shell/keys.js';
import { laneOf } from '../shell/lanes.js';
import { LongList } from '../shell/long-list.js';
import { rowButton, span } from '../shell/row-parts.js';
import { sketch } from '../shell/sketch.js';
import { valueView } from '../shell/value-view.js';
import { Listing } from './colours.js';
import { LineValues } from './line-values.js';
import { VisitsTab } from './visits-tab.js';

/**
 * @import { Session } from '../shell/session.js'
 * @import { Tabs } from '../shell/tabs.js'
 */

const VALUE_WIDTH = 16;
const MOST_THREADS = 8;

/** A file goes by its base name, unless another has the same. @param {{path: string}[]} files */
function fileOptions(files) {
  const names = files.map(({ path }) => path.slice(path.lastIndexOf('/') + 1));
  return files.map(({ path }, i) => {
    const isClear = names.indexOf(names[i]) === names.lastIndexOf(names[i]);
    return html('option', { title: path }, isClear ? names[i] : path);
  });
}

export class SourcePane {
  /** @param {Session} session @param {Tabs} tabs */
  constructor(session, tabs) {
    const { files } = session.trace.contents;
    this.session = session;
    this.visits = new Visits(session.trace);
    this.visitsTab = new VisitsTab(session, tabs);
    /** @type {Listing[]} */
    this.listings = [];
    this.file = NONE;
    this.memoryErrors = new Map(
      session.trace.memoryErrors.map(({ step, text }) => {
        const { file, line } = session.trace.placeOf(step);
        return [`${file} ${line}`, text];
      }),
    );
    /** @type {number[] | undefined} of a file without text, the lines that ran */
    this.knownLines = undefined;
    this.values = new LineValues(session);
    /** @type {number[]} the latest steps of the other threads */
    this.others = [];
    this.list = new LongList('Source', (index) => this.row(index));
    this.choice = html('select', { 'aria-label': 'File' }, ...fileOptions(files));
    this.choice.addEventListener('change', () => {
      this.showFile(this.choice.selectedIndex);
      this.list.reveal(0);
      this.list.draw();
    });
    this.note = html('span', { class: 'faint' });
    byId('source').append(
      html('div', { class: 'pane-head' }, html('h2', {}, 'Source'), this.choice, this.note),
      this.list.element,
    );
    const widest = this.visits.counts.reduce((a, b) => Math.max(a, b), 0);
    byId('source').style.setProperty('--count-width', `${countText(widest).length + 3}ch`);
    bindKeys(['v'], 'List the visits of this line', () =>
      this.listVisits(this.place.file, this.place.line),
    );
    bindKeys([']'], 'The next visit of this line', () => this.goToVisit(true));
    bindKeys(['['], 'The visit of this line before', () => this.goToVisit(false));
    session.listen(() => this.draw());
  }

  get place() {
    return this.session.trace.placeOf(this.session.frameStep);
  }

  /** @param {number} file @param {number} line */
  listVisits(file, line) {
    this.visitsTab.open({ file, line }, this.visits.of(file, line));
  }

  /** @param {boolean} isLater */
  goToVisit(isLater) {
    const { trace, step } = this.session;
    const frameStep = this.session.frameStep < trace.steps.count ? this.session.frameStep : step;
    const all = this.visits.of(this.place.file, this.place.line);
    const later = firstWhere(0, all.length, (i) => all[i] >= frameStep + Number(isLater));
    this.session.goTo(all[isLater ? later : later - 1] ?? NONE);
  }

  /** @param {number} file */
  showFile(file) {
    if (file === this.file) return;
    const { path, text } = this.session.trace.contents.files[file];
    const { lines } = (this.listings[file] ??= new Listing(path, text ?? ''));
    const ran = [...this.visits.places[file].keys()].sort((a, b) => a - b);
    const fits = text !== undefined && ran.every((line) => line >= 1 && line <= lines.length);
    this.file = this.choice.selectedIndex = file;
    this.knownLines = fits
      ? undefined
      : [...new Set([...lines.map((_, i) => i + 1), ...ran])].sort((a, b) => a - b);
    this.note.textContent =
      text === undefined
        ? 'The trace has no copy of this file.'
        : isPart(this.session.trace)
          ? 'The counts are of this part.'
          : '';
    this.list.setCount(this.knownLines?.length ?? lines.length);
    const last = this.knownLines?.at(-1) ?? lines.length;
    byId('source').style.setProperty('--number-width', `${String(last).length + 1}ch`);
  }

  /** On the last line of a call, what that returns. */
  result() {
    const { trace, step, frameStep } = this.session;
    const value = step === frameStep && trace.resultAt(step);
    return value && span('', 'returns ', valueView(value, VALUE_WIDTH));
  }

  /** @param {number} line */
  valuesBeside(line) {
    if (this.file !== this.place.file) return false;
    const each = this.values
      .beside(line, this.listings[this.file].lines[line - 1])
      .map(({ variable, hasChanged }) =>
        span(
          hasChanged ? 'wrote' : '',
          `${variable.name} = `,
          valueView(variable.value, VALUE_WIDTH),
        ),
      );
    const result = line === this.place.line && this.result();
    return (each.length > 0 || result) && span('beside', ...each, result);
  }

  /** The other threads that stand on the line. @param {number} line */
  threadsOn(line) {
    const { trace } = this.session;
    return this.others
      .filter((step) => trace.placeOf(step).line === line && trace.placeOf(step).file === this.file)
      .map((step) => trace.threadOf(step))
      .map((thread) => span(`in-lane thread-${laneOf(trace, thread)}`, ` ◀T${thread.number}`));
  }

  /** @param {number} index */
  row(index) {
    const { file, session } = this;
    const line = this.knownLines?.[index] ?? index + 1;
    const count = this.visits.count(file, line);
    const isCurrent = file === this.place.file && line === this.place.line;
    const { crash, report } = session.trace;
    const hasCrashed = isCurrent && [crash?.step, report?.step].includes(session.frameStep);
    const error = this.memoryErrors.get(`${file} ${line}`);
    const sign = hasCrashed ? '✖' : session.frameStep === session.step ? '▶' : '▷';
    const pieces = this.listings[file]
      .pieces(line - 1)
      .map(({ text, style }) => (style ? span(`token ${style}`, text) : text));
    const margin = [
      span('line-sign', isCurrent ? sign : error && '▲'),
      span('line-number', String(line)),
      span('line-count', count > 0 && `${countText(count)}×`),
    ];
    const row = sketch(
      'div',
      {
        class: `row${isCurrent ? ' current' : ''}${hasCrashed ? ' crashed' : ''}${error ? ' faulty' : ''}${count ? ' ran' : ''}`,
        'data-line': line,
        ...(error && { title: error }),
      },
      count
        ? rowButton({ class: 'margin', title: 'List the visits of this line' }, null, ...margin)
        : span('margin', ...margin),
      span('line-text', ...pieces),
      ...this.threadsOn(line),
      this.valuesBeside(line),
    );
    if (count) row.onclick = () => getSelection()?.isCollapsed && this.listVisits(file, line);
    return row;
  }

  draw() {
    const { file, line } = this.place;
    this.showFile(file);
    this.values = new LineValues(this.session);
    this.others = this.session.trace.otherThreadsAt(
      this.session.top,
      this.session.step,
      MOST_THREADS,
    );
    this.list.reveal(this.knownLines?.indexOf(line) ?? line - 1);
    this.list.draw();
  }
}
