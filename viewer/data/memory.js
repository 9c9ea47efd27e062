// Objects as they are at a step. A step holds only what its own frame reaches, so the rest is
// brought up to date from what other steps saw at the same addresses.
import { isContainer, isExtent, itemAddress, shapeOf } from './value.js';

/**
 * @import { Trace } from './trace.js'
 * @import { Value } from './value.js'
 * @import { Sighting } from './sightings.js'
 */

/** The bytes that it takes up; 0 if that is not known. @param {Value} value @returns {number} */
export function sizeOf(value) {
  if (!isExtent(value)) return value.type.size;
  return (value.items.length + value.omitted) * (value.items[0]?.type.size ?? 0);
}

/** @param {Value} a @param {Value} b */
function haveSameType(a, b) {
  return a.type === b.type || shapeOf(a.type) === shapeOf(b.type);
}

/** The item of a struct or an array in which `wanted` lies, or -1.
 * @param {Value} value @param {number} address @param {number} wanted */
function itemHolding(value, address, wanted) {
  if (value.kind === 'sequence' && !isContainer(value)) {
    const index = Math.floor((wanted - address) / (value.items[0]?.type.size || NaN));
    return index >= 0 && index < value.items.length ? index : -1;
  }
  if (value.kind !== 'struct') return -1;
  return value.items.findIndex((item, index) => {
    const start = itemAddress(value, address, index);
    return start !== 0 && wanted >= start && wanted < start + sizeOf(item);
  });
}

/**
 * The part of the value at `address` that lies at `wanted`, and is of the type of `like`.
 * @param {Value} value @param {number} address @param {number} wanted @param {Value} like
 * @returns {Value | undefined}
 */
export function partAt(value, address, wanted, like) {
  if (address === wanted && haveSameType(value, like)) return value;
  const index = itemHolding(value, address, wanted);
  if (index < 0) return undefined;
  return partAt(value.items[index], itemAddress(value, address, index), wanted, like);
}

/** A copy of the value at `address`, with `part` at `wanted`.
 * @param {Value} value @param {number} address @param {number} wanted @param {Value} part
 * @returns {Value} */
function withPart(value, address, wanted, part) {
  if (address === wanted && haveSameType(value, part) && !isExtent(part)) return part;
  const index = itemHolding(value, address, wanted);
  if (index < 0) return value;
  const items = [...value.items];
  const start = itemAddress(value, address, index);
  if (isExtent(part) && start === wanted && haveSameType(items[index], part.items[0] ?? part)) {
    part.items.slice(0, items.length - index).forEach((item, i) => (items[index + i] = item));
  } else {
    items[index] = withPart(items[index], start, wanted, part);
  }
  return { ...value, items };
}

export class Memory {
  /** @param {Trace} trace @param {number} step */
  constructor(trace, step) {
    this.sightings = trace.sightings;
    this.step = step;
    /** Without a log the threads lie one after another, so an earlier step may be of a later time. */
    this.since = trace.threadOf(step).firstStep;
  }

  /** A value that was seen at the step `since`. @param {Value} value @param {number} address @param {number} since */
  refreshed(value, address, since) {
    if (!address || since >= this.step) return value;
    const end = address + Math.max(sizeOf(value), 1);
    for (const seen of this.sightings.latestIn(address, end, since + 1, this.step)) {
      if (seen.value.kind === 'absent') continue;
      value = withPart(value, address, seen.address, seen.value);
    }
    return value;
  }

  /** The largest thing that is known to start at the address. @param {number} address
   * @returns {Sighting | undefined} */
  objectAt(address) {
    const all = this.sightings.latestIn(address, address + 1, this.since, this.step);
    const latest = all.at(-1);
    if (!latest || latest.value.kind === 'absent') return latest;
    const largest = all
      .filter((each) => each.value.kind !== 'absent')
      .reduce((a, b) => (sizeOf(a.value) > sizeOf(b.value) ? a : b));
    return { ...largest, value: this.refreshed(largest.value, address, largest.step) };
  }
}
