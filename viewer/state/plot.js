// A number's history as a small line of steps.
import { firstWhere } from '../data/bytes.js';
import { html, svg } from '../shell/dom.js';

/**
 * @import { Session } from '../shell/session.js'
 * @typedef {{step: number, text: string, y: number}} Point
 */

const WIDTH = 600;
const HEIGHT = 50;

export class Plot {
  /** Undefined unless there are several numbers.
   * @param {{step: number, text: string}[]} values @param {Session} session */
  static of(values, session) {
    const points = values
      .map(({ step, text }) => ({ step, text, y: text.startsWith('0x') ? NaN : parseFloat(text) }))
      .filter(({ y }) => Number.isFinite(y));
    return points.length > 1 ? new Plot(points, session) : undefined;
  }

  /** @param {Point[]} points @param {Session} session */
  constructor(points, session) {
    this.points = points;
    this.numbers = session.trace.steps.number;
    this.readout = html('div', { class: 'readout' });
    const low = points.reduce((least, { y }) => Math.min(least, y), Infinity);
    const high = points.reduce((most, { y }) => Math.max(most, y), -Infinity);
    this.first = points[0].step;
    this.span = Math.max(points[points.length - 1].step - this.first, 1) * 1.04;
    const heightOf = (/** @type {number} */ y) => (HEIGHT * (high - y)) / (high - low || 1);
    /** @type {Map<number, number[]>} the least, the most and the last in each column */
    const columns = new Map();
    for (const { step, y } of points) {
      const x = Math.round(this.xOf(step));
      const [least, most] = columns.get(x) ?? [y, y];
      columns.set(x, [Math.min(least, y), Math.max(most, y), y]);
    }
    const line = [...columns].map(
      ([x, ys]) => `H${x}${ys.map((y) => `V${heightOf(y).toFixed(1)}`).join('')}`,
    );
    this.cursor = svg('line', { class: 'cursor', y2: HEIGHT });
    const drawing = svg(
      'svg',
      {
        viewBox: `0 0 ${WIDTH} ${HEIGHT}`,
        preserveAspectRatio: 'none',
        role: 'img',
        'aria-label': `From ${low} to ${high}`,
      },
      low <= 0 && high >= 0 && svg('path', { class: 'zero', d: `M0 ${heightOf(0)}H${WIDTH}` }),
      svg('path', { d: `M0 ${heightOf(points[0].y)}${line.join('')}H${WIDTH}` }),
      this.cursor,
    );
    const pointUnder = (/** @type {MouseEvent} */ { clientX }) => {
      const { left, width } = drawing.getBoundingClientRect();
      return this.pointAt(this.first + ((clientX - left) / width) * this.span);
    };
    drawing.addEventListener('click', (event) => session.jumpTo(pointUnder(event).step));
    drawing.addEventListener('pointermove', (event) => this.read(pointUnder(event)));
    drawing.addEventListener('pointerleave', () => this.mark(session.step));
    const bounds = [high, low].map((bound) => html('span', {}, String(bound)));
    this.element = html(
      'div',
      { class: 'plot' },
      html('div', { class: 'bounds' }, ...bounds),
      drawing,
      this.readout,
    );
  }

  /** @param {number} step */
  pointAt(step) {
    const { points } = this;
    return points[Math.max(firstWhere(0, points.length, (i) => points[i].step > step) - 1, 0)];
  }

  /** @param {Point} point */
  read({ step, text }) {
    this.readout.replaceChildren(html('b', {}, text), html('br'), `step ${this.numbers[step]}`);
  }

  /** @param {number} step */
  xOf(step) {
    return Math.max(0, Math.min(((step - this.first) / this.span) * WIDTH, WIDTH));
  }

  /** @param {number} step */
  mark(step) {
    this.read(this.pointAt(step));
    this.cursor.setAttribute('transform', `translate(${this.xOf(step)})`);
  }
}
