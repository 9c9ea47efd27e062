// A scrolling list of any length, of which only the rows in sight exist.
import { html } from './dom.js';
import { isTabbing } from './keys.js';
import { elementOf, redrawChildren } from './sketch.js';

/** @import { Sketch } from './sketch.js' */

const ROW_HEIGHT = 20;

// Browsers cannot make an element much taller, so a longer list scrolls faster than the wheel.
const TALLEST = 8_000_000;
const SPARE_ROWS = 2;
const MOST_ROWS_SKIPPED = 300;

/** @param {Sketch} row */
function buttonsOf({ children }) {
  return children.flatMap((child) =>
    typeof child !== 'string' && child.tag === 'button' ? [child] : [],
  );
}

export class LongList {
  /** @param {string} label @param {(index: number) => Sketch} makeRow */
  constructor(label, makeRow) {
    this.makeRow = makeRow;
    this.count = 0;
    /** @type {Sketch[]} the rows that exist, from row `first` on */
    this.shown = [];
    this.first = 0;
    this.rows = html('div', { class: 'long-list-rows' });
    this.room = html('div', { class: 'long-list-room' }, this.rows);
    this.element = html(
      'div',
      { class: 'pane-body code', tabindex: 0, 'aria-label': label },
      this.room,
    );
    // Asking the element for these would make the browser lay the page out once for each list.
    this.top = this.height = 0;
    /** Tab reaches the buttons of this row alone, and the arrow keys those of the others. */
    this.focusedRow = -1;
    /** Where the arrow keys begin. */
    this.homeRow = 0;
    this.element.addEventListener('keydown', (event) => this.moveFocus(event));
    this.element.addEventListener('scroll', () => {
      if (!this.element.clientHeight) return; // a hidden list keeps its place
      if (Math.abs(this.element.scrollTop - this.top) < 1) return;
      this.top = this.element.scrollTop;
      this.draw();
    });
    new ResizeObserver(() => {
      this.height = this.element.clientHeight;
      this.draw();
    }).observe(this.element);
  }

  /** @param {number} count */
  setCount(count) {
    this.count = count;
    this.room.style.height = `${Math.min(count * ROW_HEIGHT, TALLEST)}px`;
  }

  /** Pixels of the whole list for each pixel that is scrolled. */
  get speed() {
    const clientHeight = this.height;
    const height = this.count * ROW_HEIGHT;
    return height > TALLEST ? (height - clientHeight) / (TALLEST - clientHeight) : 1;
  }

  /** Scrolls the row to the middle, unless it is well in sight. Does not draw. @param {number} index */
  reveal(index) {
    this.homeRow = index;
    this.height ||= this.element.clientHeight;
    const { top: scrollTop, height: clientHeight } = this;
    const offset = index * ROW_HEIGHT - scrollTop * this.speed;
    const margin = Math.min(2 * ROW_HEIGHT, clientHeight / 4);
    if (offset < margin || offset + ROW_HEIGHT > clientHeight - margin) {
      this.top = ((index + 0.5) * ROW_HEIGHT - clientHeight / 2) / this.speed;
    }
  }

  /** @param {KeyboardEvent} event */
  moveFocus(event) {
    const direction = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!direction || !isTabbing()) return;
    event.preventDefault();
    const from = /** @type {HTMLElement} */ (event.target).closest('[data-row]');
    let row = from instanceof HTMLElement ? Number(from.dataset.row) + direction : this.homeRow;
    for (let tries = MOST_ROWS_SKIPPED; tries && row >= 0 && row < this.count; tries--) {
      if (buttonsOf(this.makeRow(row)).length) {
        this.focusedRow = row;
        this.reveal(row);
        this.draw();
        /** @type {HTMLElement | null} */ (
          this.rows.querySelector(`[data-row="${row}"] button`)
        )?.focus({ preventScroll: true });
        return;
      }
      row += direction;
    }
    this.element.scrollTop += direction * ROW_HEIGHT;
  }

  /** A row that stays keeps its element, and with it the focus. After a jump, the elements are used
   * again for other rows. @param {number} first @param {Sketch[]} rows */
  show(first, rows) {
    const { rows: holder, shown } = this;
    const shift = first - this.first;
    if (shift > 0 && shift < shown.length) {
      shown.splice(0, shift).forEach(() => holder.firstChild?.remove());
    } else if (shift < 0 && -shift < rows.length) {
      shown.unshift(...rows.slice(0, -shift));
      holder.prepend(...rows.slice(0, -shift).map(elementOf));
    }
    redrawChildren(holder, shown, rows);
    [this.first, this.shown] = [first, rows];
  }

  /** The number of the row that has the focus, if any has. */
  get rowInFocus() {
    const row = document.activeElement?.closest('[data-row]');
    return row && this.rows.contains(row) ? row.getAttribute('data-row') : null;
  }

  draw() {
    this.height ||= this.element.clientHeight;
    const lowest = Math.min(this.count * ROW_HEIGHT, TALLEST) - this.height;
    this.top = Math.round(Math.max(Math.min(this.top, lowest), 0));
    const { top: scrollTop, height: clientHeight } = this;
    const top = scrollTop * this.speed;
    const first = Math.max(Math.floor(top / ROW_HEIGHT) - SPARE_ROWS, 0);
    const end = Math.min(Math.ceil((top + clientHeight) / ROW_HEIGHT) + SPARE_ROWS, this.count);
    const rows = [];
    for (let index = first; index < end; index++) {
      const row = this.makeRow(index);
      row.attributes['data-row'] = index;
      for (const button of index === this.focusedRow ? buttonsOf(row) : [])
        button.attributes.tabindex = 0;
      rows.push(row);
    }
    queueMicrotask(() => (this.element.scrollTop = this.top)); // once all panes have drawn
    this.rows.style.top = `${scrollTop + first * ROW_HEIGHT - top}px`;
    const { rowInFocus } = this;
    this.show(first, rows);
    if (this.rowInFocus !== rowInFocus) this.element.focus({ preventScroll: true });
  }
}
