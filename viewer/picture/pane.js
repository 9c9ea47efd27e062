// The picture of memory: frames on the left, and what they point to on the right.
import { raceText } from '../data/races.js';
import { NONE } from '../data/steps.js';
import { button, byId, html, svg } from '../shell/dom.js';
import { bindKeys } from '../shell/keys.js';
import { arrowsOf } from './arrows.js';
import { arrowView, boxView, groundView, tooltipOf } from './drawing.js';
import { Graph } from './graph.js';
import { Indexes } from './indexes.js';
import { Layer } from './layer.js';
import { Layout, STEPS_AHEAD } from './layout.js';
import { Viewport } from './viewport.js';

/**
 * @import { Session } from '../shell/session.js'
 * @import { Arrow } from './arrows.js'
 * @import { Box, Rect } from './box.js'
 * @import { Cell } from './cells.js'
 * @import { Marks } from './drawing.js'
 */

const SCROLL_STEP = 60;
const ZOOM_STEP = 1.25;
// The nodes of trees become narrow above the first count, and wide again below the second.
const [MOST_WIDE_NODES, FEWEST_NARROW_NODES] = [24, 16];

/** The cell that the arrow ends on, or all cells of a slice. @param {Arrow} arrow */
function aimedCells({ cell: { value }, to, element }) {
  const size = value?.isSlice ? (value.target()?.size ?? 0) : 0;
  if (!value || !size) return [element];
  return to.cells.filter(
    ({ address }) => address >= value.pointee && address < value.pointee + size,
  );
}

/** Among the links of a tree a frame's arrows are hard to follow, so their names stand at the nodes.
 * @param {Arrow[]} arrows */
function nodeNames(arrows) {
  /** @type {Map<Box, string>} */
  const names = new Map();
  for (const { cell, to, element } of arrows) {
    if (to.isTreeNode && !element)
      names.set(to, names.has(to) ? `${names.get(to)}, ${cell.name}` : cell.name);
  }
  return names;
}

/** @param {Cell} cell */
function raceOf({ value }) {
  return value ? raceText(value.trace, value.trace.objects.latest(value.cell, value.step)) : '';
}

/** @param {string} name @param {string} key @param {string} title @param {() => void} act */
function command(name, key, title, act, look = '') {
  bindKeys([key], title, act);
  return button({ class: look, title: `${title} (${key})` }, act, name);
}

export class PicturePane {
  /** @param {Session} session */
  constructor(session) {
    this.session = session;
    this.layout = new Layout();
    this.indexes = new Indexes(session.trace);
    /** @type {Graph | undefined} */
    this.graph = undefined;
    /** @type {Set<string>} */
    this.opened = new Set();
    /** @type {{needed: Rect[], wanted: Rect[]}} */
    this.focus = { needed: [], wanted: [] };
    this.layers = { grounds: new Layer(), arrows: new Layer(), boxes: new Layer() };
    const content = svg('g', {}, ...Object.values(this.layers).map(({ element }) => element));
    this.picture = svg('svg', { role: 'group' }, content);
    this.body = html('div', { class: 'pane-body', tabindex: 0 }, this.picture);
    this.legend = html('span', { class: 'faint legend' });
    byId('picture').append(
      html(
        'div',
        { class: 'pane-head' },
        html('h2', {}, 'Memory'),
        this.legend,
        ...this.commands(),
      ),
      this.body,
    );
    this.viewport = new Viewport(this.body, content);
    this.body.addEventListener('click', (event) => this.viewport.hasDragged || this.choose(event));
    this.body.addEventListener('pointerover', (event) => {
      const cell = this.cellUnder(event)?.cell;
      this.body.title = cell ? tooltipOf(cell) : '';
    });
    this.body.addEventListener('keydown', (event) => {
      if (event.key === 'Enter') this.choose(event);
      if (event.key.startsWith('Arrow') && event.shiftKey) this.scroll(event);
    });
    new ResizeObserver(() => {
      this.viewport.room = { width: this.body.offsetWidth, height: this.body.offsetHeight };
      this.follow();
    }).observe(this.body);
    session.listen(() => {
      const view = this.graph?.view;
      if (view?.step !== session.step || view.top !== session.top) this.draw();
    });
  }

  commands() {
    const tidy = () => {
      this.layout = new Layout();
      this.opened.clear();
      this.viewport.isZoomedByHand = false;
      this.draw();
    };
    const widen = () => byId('panes').classList.toggle('picture-only');
    return [
      command('−', '-', 'Zoom out', () => this.viewport.zoom(1 / ZOOM_STEP)),
      command('+', '+', 'Zoom in', () => this.viewport.zoom(ZOOM_STEP)),
      command('Fit', '0', 'Show the whole picture', () => this.viewport.fitAll()),
      command('Tidy', 'r', 'Arrange the picture anew', tidy),
      command('Size', 'm', 'A large or a small picture', widen, 'wide-only'),
    ];
  }

  /** @param {Event} event */
  cellUnder({ target }) {
    const slot = /** @type {Element} */ (target).closest('.slot');
    const key = slot?.parentElement?.dataset.key;
    const box = this.graph?.boxes.find((each) => each.key === key);
    return box && { box, cell: box.cells[Number(slot?.getAttribute('data-cell'))] };
  }

  /** Opens what is left out, or else shows the value's history. @param {Event} event */
  choose(event) {
    const { box, cell } = this.cellUnder(event) ?? {};
    if (!box || !cell) return;
    const { value, path } = cell;
    const key = !value
      ? box.key
      : value.kind === 'pointer' && !cell.target && `to ${value.pointee}`;
    if (key && !this.opened.has(key)) {
      this.opened.add(key);
      this.draw();
    } else if (value && value.object !== NONE) {
      const isNamed = path && !/^[.[]/.test(path);
      this.session.askForHistory(
        value,
        isNamed ? path : `(${box.title} at 0x${box.address.toString(16)})${path}`,
      );
    }
  }

  /** @param {KeyboardEvent} event */
  scroll(event) {
    const by = (/** @type {string} */ more, /** @type {string} */ less) =>
      SCROLL_STEP * (Number(event.key === more) - Number(event.key === less));
    const { viewport } = this;
    viewport.moveTo(
      viewport.x + by('ArrowLeft', 'ArrowRight'),
      viewport.y + by('ArrowUp', 'ArrowDown'),
    );
    event.preventDefault();
  }

  follow() {
    this.viewport.show(this.layout, this.focus.needed, this.focus.wanted);
  }

  /** Whether the old places would only be in the way: after a far jump, or in another call if only a
   * call's own targets are drawn. @param {Graph} graph */
  hasMovedOn({ trace, view, isSparing }) {
    const before = this.graph?.view.step ?? view.step;
    if (trace.steps.call[view.step] === trace.steps.call[before]) return false;
    return isSparing || Math.abs(view.step - before) > Math.max(...STEPS_AHEAD);
  }

  /** @param {Graph} graph @param {Arrow[]} arrows */
  paint(graph, arrows) {
    const { boxes, current, view } = graph;
    const cells = boxes.flatMap((box) => box.cells);
    const own = arrows.filter(({ from }) => from === current);
    const changed = cells.filter(({ value }) => value?.hasChangedSince(view.since));
    const raced = changed.filter(raceOf);
    /** @type {Marks} */
    const marks = {
      changed: new Set(changed),
      raced: new Set(raced),
      names: nodeNames(own),
      stale: new Set(cells.filter(({ value }) => value?.isStale)),
      aimed: new Set(own.flatMap(aimedCells)),
      indexes: this.indexes.at(view.top, view.step),
      current,
    };
    const hasTitle = (/** @type {Box} */ box) =>
      box.isVariable ||
      (box.hasTitle &&
        !arrows.some(({ to, points }) => {
          const { x, y } = points[points.length - 1];
          return to === box && y < box.y && x < box.x + box.titleRect.width + 4;
        }));
    this.layers.grounds.draw(boxes.map((box) => groundView(box, marks)));
    this.layers.arrows.draw(arrows.map((arrow) => arrowView(arrow, marks)));
    this.layers.boxes.draw(boxes.map((box) => boxView(box, marks, hasTitle(box))));
    this.legend.classList.toggle('race', raced.length > 0);
    this.legend.textContent = raced.length
      ? `◆ ${raced[0].name}: ${raceOf(raced[0])}.`
      : marks.stale.size
        ? 'Dotted and italic: as last seen.'
        : '';
    this.focus = {
      needed: boxes.flatMap((box) =>
        box.cells.filter((cell) => marks.changed.has(cell)).map((cell) => box.rectOf(cell)),
      ),
      wanted: [
        ...own.map(({ to, element }) => (element ? to.rectOf(element) : to)),
        current,
        ...arrows.filter(({ cell }) => marks.changed.has(cell)).map(({ to }) => to),
        ...graph.objects,
      ],
    };
  }

  /** Starts a new layout if the old one does not suit the graph. */
  presentGraph() {
    const { trace, step, top, previous } = this.session;
    const isNarrow = this.graph?.view.isNarrow ?? false;
    const view = { step, top, since: previous, isNarrow, opened: this.opened };
    const graph = Graph.at(trace, view);
    const nodes = graph.objects.filter((box) => box.isTreeNode).length;
    const flips = isNarrow ? nodes < FEWEST_NARROW_NODES : nodes > MOST_WIDE_NODES;
    if (flips || this.hasMovedOn(graph)) this.layout = new Layout();
    return flips ? Graph.at(trace, { ...view, isNarrow: !isNarrow }) : graph;
  }

  draw() {
    const graph = (this.graph = this.presentGraph());
    this.layout.arrange(graph);
    this.paint(graph, arrowsOf(graph));
    this.picture.setAttribute(
      'aria-label',
      `${graph.frames.length} frames and ${graph.objects.length} objects; the stack pane has their values`,
    );
    this.follow();
  }
}
