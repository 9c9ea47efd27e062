// An object of the traced program, or a part of one, as it is at one step.
import { NONE } from './steps.js';
import { differs, TYPE_POINTER, unsetOf } from './value-store.js';

/**
 * @import { Layout } from './objects.js'
 * @import { Trace } from './trace.js'
 * @import { Stored, Type } from './value-store.js'
 */

const [TYPE_SEQUENCE, TYPE_ARRAY, TYPE_TUPLE] = [0, 4, 27];

/** The same for a type under all its names, such as `Node` and `struct node`. @param {Type} type */
export function shapeOf(type) {
  return (type.shape ??= [type.kind, type.size, ...type.fields.map(({ name }) => name)].join());
}

/** Whether a struct's fields go by number, and are shown without names. @param {Type} type */
export function isNumbered(type) {
  return type.kind === TYPE_TUPLE || (type.label !== '' && type.fields[0]?.name === '0');
}

export class Value {
  /**
   * @param {Trace} trace @param {number} step
   * @param {number} object NONE for a result, which is part of none
   * @param {number} cell its first, or that in which it lies
   * @param {number} address 0 if it has none
   * @param {Layout | Stored} source the second within a cell
   */
  constructor(trace, step, object, cell, address, source) {
    this.trace = trace;
    this.step = step;
    this.object = object;
    this.cell = cell;
    this.address = address;
    /** @type {Value | undefined} */
    this.parent = undefined;
    this.index = 0;
    /** Of the elements behind a pointer: how many of the array's come before them. */
    this.skipped = 0;
    this.layout = 'cells' in source ? source : undefined;
    /** Undefined if it consists of cells. */
    this.stored = 'cells' in source ? this.readCell(source) : source;
    const { stored, layout } = this;
    this.type = (stored ?? source).type;
    this.kind = stored?.kind ?? (layout?.kept ? 'sequence' : 'struct');
    this.text = stored?.text ?? '';
    this.absence = stored?.absence ?? '';
    this.count =
      this.kind === 'pointer'
        ? 0
        : (stored?.items.length ?? (layout?.kept || layout?.parts.length) ?? 0);
    this.omitted = stored?.omitted ?? (layout ? layout.length - layout.kept : 0);
    /** Whether these are the elements behind a pointer, rather than an array or a container. */
    this.isExtent =
      this.kind === 'sequence' &&
      this.type.kind === TYPE_SEQUENCE &&
      !this.type.size &&
      this.type.name.includes('[]');
  }

  /** @param {Trace} trace @param {number} step @param {number} object */
  static ofObject(trace, step, object) {
    const { firstCell, address, layouts, layout } = trace.objects;
    return new Value(
      trace,
      step,
      object,
      firstCell[object],
      address[object],
      layouts[layout[object]],
    );
  }

  /** @param {Layout} layout */
  readCell(layout) {
    if (layout.parts.length) return undefined;
    const change = this.trace.objects.latest(this.cell, this.step);
    return change === NONE ? unsetOf(layout.type) : this.trace.objects.storedBy(change);
  }

  /** Whether its elements lie elsewhere, as a vector's do. */
  get isContainer() {
    return this.kind === 'sequence' && this.type.kind !== TYPE_ARRAY && !this.isExtent;
  }

  /** Whether its elements are pairs of a key and a value. */
  get isMap() {
    return (
      this.isContainer &&
      /^[^<]*map</i.test(this.type.name) &&
      this.stored?.items[0]?.items.length === 2
    );
  }

  /** A slice or a span points to elements that belong to another object. */
  get isSlice() {
    return Boolean(this.stored?.link?.length) && this.type.kind !== TYPE_POINTER;
  }

  /** Where a pointer leads; else 0. */
  get pointee() {
    return this.kind === 'pointer' || this.kind === 'address' ? (this.stored?.address ?? 0) : 0;
  }

  /** The bytes that it takes up; 0 if that is not known. @returns {number} */
  get size() {
    if (!this.isExtent || !this.count) return this.layout?.size || this.type.size;
    return (this.count + this.omitted) * this.item(0).size;
  }

  /** @param {number} index @param {number} size of the item */
  addressOf(index, size) {
    if (this.kind === 'pointer') return this.pointee;
    if (this.kind === 'struct') {
      const { offset } = this.type.fields[index];
      const isKnown = this.type.size && (this.type.kind !== TYPE_TUPLE || offset || !index);
      return this.address && isKnown ? this.address + offset : 0;
    }
    const start = this.isContainer ? (this.stored?.address ?? 0) : this.address;
    return this.stored?.addresses?.[index] ?? (start && size ? start + index * size : 0);
  }

  /** @param {number} index @returns {Value} */
  item(index) {
    const { layout, stored } = this;
    /** @type {Layout | Stored} */
    let source;
    let { cell } = this;
    if (stored || !layout) {
      source = /** @type {Stored} */ (stored).items[index];
    } else {
      source = layout.parts[layout.kept ? 0 : index];
      cell += layout.kept ? (this.skipped + index) * source.cells : layout.firstCells[index];
    }
    const size = 'cells' in source ? source.size : source.type.size;
    const item = new Value(
      this.trace,
      this.step,
      this.object,
      cell,
      this.addressOf(index, size),
      source,
    );
    item.parent = this;
    item.index = index;
    return item;
  }

  /** The item in which the address lies, or -1. Beyond `count` for an element that was cut.
   * @param {number} address */
  indexAt(address) {
    if (!this.count) return -1;
    if (this.kind === 'sequence' && !this.stored?.addresses) {
      const first = this.item(0);
      const index = first.address ? Math.floor((address - first.address) / first.size) : -1;
      return index >= 0 && index < this.count + this.omitted ? index : -1;
    }
    for (let index = this.count - 1; index >= 0; index--) {
      const size = this.stored?.items[index].type.size ?? this.layout?.parts[index].size ?? 0;
      const start = this.addressOf(index, size);
      if (start && address >= start && address < start + size) return index;
    }
    return -1;
  }

  /** What a pointer leads to. @returns {Value | undefined} */
  target() {
    const link = this.stored?.link;
    if (!link) return this.kind === 'pointer' ? this.item(0) : undefined;
    let target = Value.ofObject(this.trace, this.step, link.object);
    for (let depth = 0; depth < link.depth; depth++)
      target = target.item(target.indexAt(this.pointee));
    if (!link.length || target.parent?.kind !== 'sequence') return target;
    const elements = /** @type {Value} */ (target.parent.at(this.step));
    elements.skipped = target.index;
    elements.address = target.address;
    elements.count = Math.min(elements.count - target.index, link.length);
    elements.omitted = link.length - elements.count;
    elements.isExtent = true;
    return elements;
  }

  /** The same part of the same object at another step, if it has that part then.
   * @param {number} step @returns {Value | undefined} */
  at(step) {
    const { parent } = this;
    if (!parent) return this.object === NONE ? this : Value.ofObject(this.trace, step, this.object);
    const then = parent.at(step);
    if (then?.kind !== parent.kind || then.type.label !== parent.type.label) return undefined;
    const index = parent.indexIn(then, parent.skipped + this.index);
    return index >= 0 && index < then.count ? then.item(index) : undefined;
  }

  /** Where an item is in another state of this value, or -1. An element of a map or a set is known by
   * its key, and one of a list by its address, since an insertion gives the others new numbers.
   * @param {Value} other @param {number} index */
  indexIn(other, index) {
    const { stored, isMap } = this;
    if (!stored || !other.stored || !this.isContainer) return index;
    const keyOf = (/** @type {Stored} */ item) => (isMap ? (item.items[0] ?? item) : item);
    const hasKey = (/** @type {Stored | undefined} */ item) =>
      item && !differs(keyOf(item), keyOf(stored.items[index]));
    const isKeyed = isMap || /^[^<]*set</i.test(this.type.name);
    if (stored.addresses && other.stored.addresses) {
      const at = other.stored.addresses.indexOf(stored.addresses[index]);
      // The block of an erased element may hold another key later.
      return isKeyed && !hasKey(other.stored.items[at]) ? -1 : at;
    }
    if (!isKeyed) return index;
    return hasKey(other.stored.items[index]) ? index : other.stored.items.findIndex(hasKey);
  }

  /** Whether nothing in it has been written. @returns {boolean} */
  get isUnset() {
    if (this.stored) return this.absence === 'unset';
    for (let index = 0; index < this.count; index++) if (!this.item(index).isUnset) return false;
    return true;
  }

  /** Whether it is only known how it was last seen. Items may be so, though their whole is not.
   * @returns {boolean} */
  get isStale() {
    const { trace, step, stored, address } = this;
    if (this.object === NONE) return false;
    const isListed = () => trace.listAt(step).some(({ object }) => object === this.object);
    if (!trace.contents.hasLog) return !isListed();
    if (!stored) return this.item(0).isStale && this.item(this.count - 1).isStale;
    const isPlain = this.kind !== 'string' && this.kind !== 'sequence' && this.kind !== 'struct';
    if (isPlain && this.layout && trace.objects.isPrivate[this.object]) return false;
    const certain = trace.certaintyAt(step);
    if (certain.isWhole && !trace.objects.changes.isOpen[trace.objects.latest(this.cell, step)])
      return false;
    if (this.kind === 'absent') return this.absence === 'unset' && !isListed();
    if (this.kind === 'string' && stored.address && !certain.hasAll(stored.address, stored.size))
      return true;
    if (!address) return this.parent?.isStale ?? false;
    return isPlain && this.layout
      ? !certain.hasAll(address, Math.min(this.size, 8))
      : !certain.hasAny(address, this.size || 1);
  }

  /** Whether it has been given another value since that step, or the same by another thread.
   * @param {number} earlier */
  hasChangedSince(earlier) {
    if (earlier === NONE || this.object === NONE) return false;
    const { objects, steps } = this.trace;
    const isNew = objects.firstStep[this.object] > earlier;
    const each = this.layout?.kept ? this.layout.parts[0].cells : 0;
    const first = this.cell + this.skipped * each;
    const end = first + (each ? this.count * each : (this.layout?.cells ?? 1));
    for (let cell = first; cell < end; cell++) {
      const now = objects.latest(cell, this.step);
      if (now === NONE || objects.changes.step[now] <= earlier) continue;
      // An object that has only just come into view may have had its values for long.
      if (isNew && (objects.writerOf(now)?.number ?? -1) < steps.number[earlier]) continue;
      if (objects.changes.overwritten[now]) return true;
      const then = objects.latest(cell, earlier);
      const was = this.stored ? this.at(earlier)?.stored : then !== NONE && objects.storedBy(then);
      if (!was || differs(was, this.stored ?? objects.storedBy(now))) return true;
    }
    return false;
  }
}
