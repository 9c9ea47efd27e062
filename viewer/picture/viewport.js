// Which part of the picture is in sight. It fits the whole if that can still be read, and else follows
// what matters. The reader can zoom and drag it.
import { around } from './box.js';

/** @import { Rect } from './box.js' */

const SMALLEST_FITTED = 0.55;
const LARGEST_FITTED = 1.25;
const [SMALLEST, LARGEST] = [0.05, 4];
// The scale stays while the picture fills this much of its room, so that it does not change at each step.
const LEAST_FILLED = 0.8;
const MARGIN = 14;
const LEAST_DRAG = 4;

export class Viewport {
  /** @param {HTMLElement} element @param {SVGElement} content */
  constructor(element, content) {
    this.element = element;
    this.content = content;
    this.room = { width: element.offsetWidth, height: element.offsetHeight };
    this.size = { width: 1, height: 1 };
    /** Where the picture's corner is in the room. */
    this.x = this.y = 0;
    this.scale = LARGEST_FITTED;
    this.isZoomedByHand = false;
    /** The click that ends a drag is no click. */
    this.hasDragged = false;
    element.addEventListener('wheel', (event) => this.turnWheel(event), { passive: false });
    element.addEventListener('pointerdown', (event) => this.drag(event));
  }

  /** @param {WheelEvent} event */
  turnWheel(event) {
    // In a narrow window the wheel has to scroll the page.
    if (!event.ctrlKey && document.documentElement.scrollHeight > innerHeight) return;
    event.preventDefault();
    const { left, top } = this.element.getBoundingClientRect();
    const pixels = event.deltaMode ? event.deltaY * 30 : event.deltaY;
    this.zoom(2 ** (-pixels / 500), event.clientX - left, event.clientY - top);
  }

  /** @param {PointerEvent} start */
  drag(start) {
    const { x, y } = this;
    const end = new AbortController();
    const move = (/** @type {PointerEvent} */ { clientX, clientY }) => {
      const [right, down] = [clientX - start.clientX, clientY - start.clientY];
      this.hasDragged ||= Math.hypot(right, down) >= LEAST_DRAG;
      if (this.hasDragged) this.moveTo(x + right, y + down);
    };
    this.hasDragged = false;
    if (start.button) return;
    addEventListener('pointermove', move, { signal: end.signal });
    for (const name of ['pointerup', 'pointercancel'])
      addEventListener(name, () => end.abort(), { signal: end.signal });
  }

  /** @param {number} x @param {number} y */
  moveTo(x, y) {
    [this.x, this.y] = [x, y];
    const transform = `translate(${x.toFixed(1)} ${y.toFixed(1)}) scale(${this.scale.toFixed(4)})`;
    if (this.content.getAttribute('transform') !== transform)
      this.content.setAttribute('transform', transform);
  }

  /** Zooms around the point `x`, `y` of the pane. @param {number} factor */
  zoom(factor, x = this.room.width / 2, y = this.room.height / 2) {
    const before = this.scale;
    this.scale = Math.max(SMALLEST, Math.min(before * factor, LARGEST));
    this.isZoomedByHand = true;
    this.moveTo(x - ((x - this.x) * this.scale) / before, y - ((y - this.y) * this.scale) / before);
  }

  /** @param {{width: number, height: number}} size @param {number} margin */
  scaleFor({ width, height }, margin = 0) {
    return Math.min(
      (this.room.width - 2 * margin) / width,
      (this.room.height - 2 * margin) / height,
      LARGEST_FITTED,
    );
  }

  /** Shows the whole picture, however small that makes it. */
  fitAll() {
    this.scale = this.scaleFor(this.size);
    this.isZoomedByHand = this.scale < SMALLEST_FITTED;
    this.moveTo(0, 0);
  }

  /** @param {{width: number, height: number}} size of the whole
   * @param {Rect[]} needed @param {Rect[]} wanted as many of these as also fit, from the first on */
  show(size, needed, wanted) {
    const { room } = this;
    this.size = size;
    if (!this.isZoomedByHand) {
      const best = Math.max(this.scaleFor(size), SMALLEST_FITTED);
      if (this.scale > best || this.scale < best * LEAST_FILLED || this.scale < SMALLEST_FITTED)
        this.scale = best;
      if (needed.length)
        this.scale = Math.max(
          Math.min(this.scale, this.scaleFor(around(needed), MARGIN)),
          SMALLEST,
        );
    }
    const { scale } = this;
    let focus = needed.length ? around(needed) : wanted[0];
    for (const rect of wanted) {
      const both = around([focus, rect]);
      if (
        both.width * scale <= room.width - 2 * MARGIN &&
        both.height * scale <= room.height - 2 * MARGIN
      )
        focus = both;
    }
    const along = (/** @type {'x' | 'y'} */ axis, /** @type {'width' | 'height'} */ extent) => {
      const [start, end] = [focus[axis] * scale, (focus[axis] + focus[extent]) * scale];
      const offset = Math.max(Math.min(this[axis], room[extent] - MARGIN - end), MARGIN - start);
      return Math.min(Math.max(offset, room[extent] - size[extent] * scale), 0);
    };
    this.moveTo(along('x', 'width'), along('y', 'height'));
  }
}
