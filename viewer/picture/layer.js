// A group of the picture whose children are known by their `data-key`.
import { svg } from '../shell/dom.js';
import { elementOf, redraw } from '../shell/sketch.js';

/** @import { Sketch } from '../shell/sketch.js' */

export class Layer {
  constructor() {
    this.element = svg('g');
    /** @type {{element: Element, shown: Sketch}[]} */
    this.drawn = [];
  }

  /** A newcomer takes over an element that is no longer needed. @param {Sketch[]} sketches */
  draw(sketches) {
    const keyOf = (/** @type {Sketch} */ { attributes }) => attributes['data-key'];
    const byKey = new Map(this.drawn.map((each) => [keyOf(each.shown), each]));
    const spare = new Set(this.drawn);
    const own = sketches.map((fresh) => {
      const old = byKey.get(keyOf(fresh));
      return old && spare.delete(old) ? old : undefined;
    });
    const left = [...spare];
    this.drawn = sketches.map((fresh, index) => {
      const alike = left.findIndex(({ shown }) => shown.children.length === fresh.children.length);
      const old = own[index] ?? left.splice(Math.max(alike, 0), 1)[0];
      if (old) redraw(old.element, old.shown, fresh);
      return { element: old?.element ?? this.element.appendChild(elementOf(fresh)), shown: fresh };
    });
    for (const { element } of left) element.remove();
  }
}
