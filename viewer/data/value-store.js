// Reads values, as writer/export/page/value_store.c has written them. Every text is safe to show.
import { Cursor } from './bytes.js';

/**
 * @typedef {object} Type
 * @property {string} name
 * @property {string} label what stands before a struct's fields, if anything
 * @property {number} kind CodeTracer's number
 * @property {number} size in bytes; 0 if it is not known
 * @property {{name: string, offset: number}[]} fields
 * @property {string} [shape] see shapeOf()
 */

/**
 * `word` is an enumerator, a bool or a function. `address` is a pointer without a known target.
 * @typedef {'number' | 'word' | 'string' | 'null' | 'address' | 'pointer' | 'sequence' | 'struct' | 'absent'} Kind
 * @typedef {'' | 'missing' | 'unset' | 'freed' | 'returned' | 'past-end' | 'unrecorded' | 'cut'} Absence
 * @typedef {'' | 'depth' | 'elements' | 'text' | 'cycle' | 'unreadable'} Cut
 * @typedef {{object: number, depth: number, length: number}} Link see model/objects.h
 */

/**
 * What a cell holds. It is never changed once it is made.
 * @typedef {object} Stored
 * @property {Kind} kind
 * @property {Type} type
 * @property {string} text of a value without items
 * @property {Stored[]} items a pointer without a link has one: its target
 * @property {Link | undefined} link
 * @property {number} address where a pointer leads, or where a text or a row of elements lies
 * @property {number} block the start of the heap block that a pointer without a link leads into, or 0
 * @property {number[] | undefined} addresses of elements that lie in no row
 * @property {number} size of a text, in bytes
 * @property {number} omitted elements that were cut
 * @property {Cut} cut
 * @property {Absence} absence
 */

export const TYPE_POINTER = 23;
const [NODE, INTEGER, LINK] = [0, 1, 11];
/** @type {Kind[]} */
const KINDS = [
  'absent',
  'number',
  'number',
  'word',
  'string',
  'null',
  'address',
  'pointer',
  'sequence',
  'struct',
  'absent',
  'pointer',
];
/** @type {Cut[]} */
const CUTS = ['', 'depth', 'elements', 'text', 'cycle', 'unreadable'];
/** @type {Absence[]} */
const ABSENCES = [
  'missing',
  'unset',
  'freed',
  'returned',
  'past-end',
  'missing',
  'unrecorded',
  'cut',
];
const MOST_CACHED = 20_000;
/** @type {Stored[]} */
const NO_ITEMS = [];

/** @param {Kind} kind @param {Type} type @returns {Stored} */
function blank(kind, type) {
  return {
    kind,
    type,
    text: '',
    items: NO_ITEMS,
    link: undefined,
    address: 0,
    block: 0,
    addresses: undefined,
    size: 0,
    omitted: 0,
    cut: '',
    absence: '',
  };
}

/** @param {Type} type @returns {Stored} */
export function unsetOf(type) {
  return { ...blank('absent', type), text: '<unset>', absence: 'unset' };
}

/** Whether the two differ in anything that both show. @param {Stored} a @param {Stored} b
 * @returns {boolean} */
export function differs(a, b) {
  if (a === b || a.absence === 'cut' || b.absence === 'cut') return false;
  const points = (/** @type {Stored} */ { kind }) => kind === 'pointer' || kind === 'address';
  if (a.link && b.link && a.type.kind !== TYPE_POINTER && a.link.length !== b.link.length)
    return true;
  if (points(a) && points(b) && a.address + b.address > 0) return a.address !== b.address;
  if (a.kind !== b.kind || a.text !== b.text || a.type.label !== b.type.label) return true;
  return (
    a.items.length + a.omitted !== b.items.length + b.omitted ||
    a.items.some((item, i) => i < b.items.length && differs(item, b.items[i]))
  );
}

export class ValueStore {
  /** @param {Uint8Array} nodes @param {Type[]} types */
  constructor(nodes, types) {
    this.nodes = nodes;
    this.types = types;
    /** @type {Map<number, Stored>} */
    this.cache = new Map();
  }

  /** @param {number} offset @returns {Stored} */
  node(offset) {
    let value = this.cache.get(offset);
    if (!value) {
      value = this.read(new Cursor(this.nodes, offset));
      if (this.cache.size >= MOST_CACHED) this.cache.clear();
      this.cache.set(offset, value);
    }
    return value;
  }

  /** @param {Cursor} cursor @returns {Stored} */
  read(cursor) {
    const head = cursor.byte();
    const code = head & 0xf;
    if (code === NODE) return this.node(cursor.number());
    const value = blank(KINDS[code], this.types[cursor.number()]);
    if (code === INTEGER) value.text = String(cursor.signed());
    else if (value.kind === 'pointer') this.readPointer(cursor, value, code === LINK);
    else if (value.kind === 'sequence' || value.kind === 'struct')
      this.readItems(cursor, value, head >> 4 !== 0);
    else readLeaf(cursor, value, head >> 4);
    return value;
  }

  /** @param {Cursor} cursor @param {Stored} value @param {boolean} isLink */
  readPointer(cursor, value, isLink) {
    value.address = cursor.number();
    if (!isLink) [value.block, value.items] = [cursor.number(), [this.read(cursor)]];
    else value.link = { object: cursor.number(), depth: cursor.number(), length: cursor.number() };
  }

  /** @param {Cursor} cursor @param {Stored} value @param {boolean} hasAddresses */
  readItems(cursor, value, hasAddresses) {
    const length = cursor.number();
    if (value.kind === 'sequence') {
      value.omitted = cursor.number();
      value.address = cursor.number();
    }
    let address = 0;
    if (hasAddresses) value.addresses = Array.from({ length }, () => (address += cursor.signed()));
    value.items = [];
    for (let i = 0; i < length; i++) value.items.push(this.read(cursor));
  }
}

/** @param {Cursor} cursor @param {Stored} value @param {number} detail */
function readLeaf(cursor, value, detail) {
  value.text = cursor.text();
  if (value.kind === 'absent') value.absence = ABSENCES[detail];
  else value.cut = CUTS[detail];
  if (value.kind === 'address') value.address = Number(value.text);
  if (value.kind === 'string') [value.address, value.size] = [cursor.number(), cursor.number()];
}
