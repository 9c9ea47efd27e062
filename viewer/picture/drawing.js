// Boxes and arrows as SVG.
import { valueText } from '../data/value-text.js';
import { sketch } from '../shell/sketch.js';
import { dotOf } from './arrows.js';
import { CAPTION_HEIGHT, FRAME_HEAD, LONGEST_LABEL, LONGEST_TITLE } from './box.js';
import { LEADS_BACK, points } from './cells.js';

/**
 * @import { Arrow } from './arrows.js'
 * @import { Box } from './box.js'
 * @import { Cell, Row } from './cells.js'
 * @import { IndexMarks } from './indexes.js'
 *
 * @typedef {object} Marks
 * @property {Set<Cell>} changed
 * @property {Set<Cell>} raced
 * @property {Set<Cell>} stale
 * @property {Set<Cell | undefined>} aimed those that the current frame points to
 * @property {IndexMarks} indexes
 * @property {Map<Box, string>} names of the current frame's pointers to a node
 * @property {Box} current
 */

const LONGEST_INDEXES = 12;

/** @param {Cell} cell */
export function tooltipOf({ name, value, target }) {
  if (!value) return 'Click to show all that was recorded';
  if (!points(value)) return `${name && `${name}: `}${value.type.name} ${valueText(value, 200)}`;
  const text = `${value.type.name} 0x${value.pointee.toString(16)}${value.isStale ? ', as last seen' : ''}`;
  return target || value.kind !== 'pointer' ? text : `${text}; click to draw its target`;
}

/** @param {Cell} cell */
function sortOf({ value, isQuiet }) {
  if (!value) return 'gap';
  if (isQuiet) return 'null';
  if (value.kind === 'address' && !points(value)) return 'wild';
  return value.absence ? `absent ${value.absence}` : points(value) ? 'points' : value.kind;
}

/** @param {(string | false)[]} names */
function classes(...names) {
  return names.filter(Boolean).join(' ');
}

/** @param {Cell} cell @param {number} index @param {Marks} marks */
function cellView(cell, index, { changed, raced, stale, aimed, indexes }) {
  const { x, y, width, height, caption, text, value, target } = cell;
  const middle = dotOf(cell, cell);
  const isElement = Boolean(caption) && value?.parent?.kind === 'sequence';
  const names = isElement && indexes.names.get(cell.address);
  const heading = names ? [...names].sort().join().slice(0, LONGEST_INDEXES) : caption;
  const opens = (!value || (value.kind === 'pointer' && !target)) && {
    role: 'button',
    tabindex: 0,
  };
  return sketch(
    'g',
    {
      class: classes(
        'slot',
        sortOf(cell),
        changed.has(cell) && 'wrote',
        raced.has(cell) && 'raced',
        isElement && indexes.isOutside(cell.address) && 'outside',
        stale.has(cell) && 'stale',
        aimed.has(cell) && 'aimed',
        Boolean(names) && 'indexed',
        cell.isOverrun === true && 'overrun',
      ),
      'data-cell': index,
      'data-address': cell.address,
      ...opens,
    },
    sketch('rect', { x, y, width, height }),
    caption &&
      sketch('text', { class: 'small', x: middle.x, y: y + CAPTION_HEIGHT / 2 + 2 }, heading),
    (!target || cell.isQuiet) &&
      sketch('text', { class: 'content', ...middle }, text || (value && points(value) ? '●…' : '')),
  );
}

/** @param {Box} box @param {Row} row */
function labelView(box, { label, y, height }) {
  const text = label.length > LONGEST_LABEL ? `…${label.slice(1 - LONGEST_LABEL)}` : label;
  return (
    label && sketch('text', { class: 'label', x: box.labelWidth - 7, y: y + height - 10 }, text)
  );
}

/** The colour of a node of a red-black tree. @param {Box} box */
function tintOf({ isTreeNode, cells }) {
  for (const { name, text } of isTreeNode ? cells : []) {
    const word = /(?:^|[_:])(red|black)$/i.exec(text)?.[1];
    if (word) return word.toLowerCase();
    if (/^(is_?)?red$/i.test(name) && text !== '?')
      return /^(0|false)$/.test(text) ? 'black' : 'red';
  }
  return false;
}

/** @param {Box} box @param {Marks} marks */
function lookOf(box, { current }) {
  return classes(
    box.isVariable ? 'variable' : box.kind,
    box === current && 'current',
    box.isOverrun && 'overrun',
    tintOf(box),
    box.lane !== undefined && `thread-${box.lane}`,
  );
}

/** Above a node, or beside it if its title is there. @param {Box} box @param {Marks} marks @param {boolean} hasTitle */
function namesView(box, { names }, hasTitle) {
  const place = hasTitle ? { x: box.width + 4, y: 8 } : { x: box.width / 2 + 8, y: -9 };
  return names.has(box) && sketch('text', { class: 'names', ...place }, names.get(box));
}

/** A box's background, which lies beneath the arrows. @param {Box} box @param {Marks} marks */
export function groundView(box, marks) {
  const { key, x, y, width, height } = box;
  return sketch('rect', {
    class: `ground ${lookOf(box, marks)}`,
    'data-key': key,
    x,
    y,
    width,
    height,
    rx: box.kind === 'frame' ? 6 : 0,
  });
}

/** @param {Box} box @param {Marks} marks @param {boolean} hasTitle */
export function boxView(box, marks, hasTitle) {
  const { kind, key, x, y, width, height, title, rows, cells, isOverrun } = box;
  const isFrame = kind === 'frame';
  const heading = `${isOverrun ? '▲ ' : ''}${title.slice(0, LONGEST_TITLE)}`;
  return sketch(
    'g',
    { class: `box ${lookOf(box, marks)}`, transform: `translate(${x} ${y})`, 'data-key': key },
    isFrame && sketch('text', { class: 'frame-name', x: 7, y: FRAME_HEAD / 2 + 1 }, heading),
    !isFrame &&
      (hasTitle || isOverrun) &&
      sketch(
        'text',
        { class: 'small type', y: -8 },
        isOverrun ? `${heading}: written past its end` : heading,
      ),
    ...rows.map((row) => labelView(box, row)),
    ...cells.map((cell, index) => cellView(cell, index, marks)),
    !isFrame && sketch('rect', { class: 'outline', width, height }),
    namesView(box, marks, hasTitle),
  );
}

/** @param {Arrow} arrow @param {Marks} marks */
function arrowSort({ from, cell, to }, { changed, current }) {
  if (to.kind === 'dangling') return 'dangling';
  if (changed.has(cell)) return 'wrote';
  if (from === current) return to.isTreeNode ? 'near named' : 'near';
  return from.kind === 'frame' || (from.isTreeNode && LEADS_BACK.test(cell.name)) ? 'far' : 'link';
}

/** @param {Arrow} arrow @param {Marks} marks */
export function arrowView(arrow, marks) {
  const {
    from,
    cell,
    to,
    element,
    points: [start, ...rest],
  } = arrow;
  const curve = rest.map(({ x, y }) => `${x.toFixed(1)} ${y.toFixed(1)}`).join(' ');
  const [before, end] = rest.slice(-2);
  const angle = (Math.atan2(end.y - before.y, end.x - before.x) * 180) / Math.PI;
  return sketch(
    'g',
    {
      class: classes('arrow', arrowSort(arrow, marks), marks.stale.has(cell) && 'stale'),
      'data-key': `${from.key} at ${cell.x} ${cell.y}`,
      'data-from': from.key,
      'data-cell': from.cells.indexOf(cell),
      'data-name': cell.name,
      'data-to': to.key,
      'data-to-cell': element ? to.cells.indexOf(element) : -1,
      'data-element': element?.name ?? '',
    },
    sketch('path', { class: 'line', d: `M${start.x} ${start.y}C${curve}` }),
    sketch('circle', { cx: start.x, cy: start.y, r: 3.5 }),
    sketch('path', {
      d: 'M7 0-3 4.5v-9z',
      transform: `translate(${end.x} ${end.y}) rotate(${angle.toFixed(1)})`,
    }),
  );
}
