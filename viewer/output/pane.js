// What the program printed. Each piece leads to the line that printed it.
import { firstWhere } from '../data/bytes.js';
import { isPart } from '../data/endings.js';
import { countText, html, searchField } from '../shell/dom.js';
import { bindKeys } from '../shell/keys.js';
import { laneView } from '../shell/lanes.js';
import { LongList } from '../shell/long-list.js';
import { rowButton, span } from '../shell/row-parts.js';
import { sketch } from '../shell/sketch.js';
import { linesOf } from './lines.js';

/**
 * @import { Session } from '../shell/session.js'
 * @import { Tabs } from '../shell/tabs.js'
 * @import { Piece } from './lines.js'
 */

export class OutputTab {
  /** @param {Session} session @param {Tabs} tabs */
  constructor(session, tabs) {
    this.session = session;
    this.lines = this.all = linesOf(session.trace);
    /** The list follows only when this changes, and else stays where the reader has put it. */
    this.latest = -1;
    this.list = new LongList('Output', (index) => this.row(index));
    this.list.setCount(this.lines.length);
    this.tally = html('span', { class: 'faint', role: 'status' });
    const field = searchField(
      'Search the output',
      'Search',
      (query) => this.search(query),
      () => this.goToNext(),
    );
    const panel = tabs.add('Output', () => this.draw());
    if (!this.all.length) {
      const where = isPart(session.trace) ? ' in this part of the run' : '';
      panel.append(html('p', { class: 'empty' }, `The program printed nothing${where}.`));
      return;
    }
    panel.append(html('div', { class: 'search' }, field, this.tally), this.list.element);
    bindKeys(['o'], 'Search the output', () => {
      tabs.open('Output');
      field.select();
    });
  }

  /** @param {string} query */
  search(query) {
    const wanted = query.toLowerCase();
    this.lines = this.all.filter(({ pieces }) =>
      pieces
        .map(({ text }) => text)
        .join('')
        .toLowerCase()
        .includes(wanted),
    );
    this.tally.textContent = query && `${countText(this.lines.length)} found`;
    this.list.setCount(this.lines.length);
    this.latest = -1;
    this.draw();
  }

  get firstLater() {
    return firstWhere(
      0,
      this.lines.length,
      (i) => this.lines[i].pieces[0].step > this.session.step,
    );
  }

  goToNext() {
    const line = this.lines[this.firstLater] ?? this.lines[0];
    if (line) this.session.jumpTo(line.pieces[0].step);
  }

  /** @param {Piece} piece */
  pieceView({ step, text, pen }) {
    const { trace, step: now } = this.session;
    const when = step === now ? 'now' : step > now ? 'later' : 'earlier';
    const look = `${pen.colour < 0 ? '' : ` colour-${pen.colour}`}${pen.isBold ? ' bold' : ''}`;
    const title = `${trace.placeText(trace.placeOf(step))}, step ${trace.steps.number[step]}`;
    return rowButton(
      { class: `piece ${when}${look}`, title },
      () => this.session.jumpTo(step),
      text || ' ',
    );
  }

  /** @param {number} index */
  row(index) {
    const { number, stream, pieces } = this.lines[index];
    return sketch(
      'div',
      { class: 'row output-line' },
      span('number', number > 0 && String(number)),
      laneView(this.session.trace, pieces[0].step),
      stream && span('stream', `${stream} `),
      ...pieces.map((piece) => this.pieceView(piece)),
    );
  }

  draw() {
    const latest = Math.max(this.firstLater - 1, 0);
    if (latest !== this.latest) this.list.reveal(latest);
    this.latest = latest;
    this.list.draw();
  }
}
