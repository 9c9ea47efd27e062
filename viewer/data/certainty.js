// Which bytes are certain at a step, and which were only last seen. The export has said so.
import { Cursor, firstWhere } from './bytes.js';

export class Certainty {
  /** @param {Uint8Array} bytes @param {number} at where the step's record is; 0 if it has none */
  constructor(bytes, at) {
    /** All is certain, but for cells that are open to code which is not seen. */
    this.isWhole = false;
    /** @type {number[]} the start and the end of each range that is certain anyway */
    this.bounds = [];
    if (!at) return;
    const cursor = new Cursor(bytes, at);
    const end = cursor.number() + cursor.at;
    this.isWhole = cursor.number() === 1;
    for (let bound = 0; cursor.at < end;) this.bounds.push((bound += cursor.number()));
  }

  /** How many bounds lie at or below the address. @param {number} address */
  rank(address) {
    return firstWhere(0, this.bounds.length, (i) => this.bounds[i] > address);
  }

  /** @param {number} address @param {number} size */
  hasAll(address, size) {
    const rank = this.rank(address);
    return rank % 2 === 1 && address + size <= this.bounds[rank];
  }

  /** @param {number} address @param {number} size */
  hasAny(address, size) {
    const rank = this.rank(address);
    return rank % 2 === 1 || this.bounds[rank] < address + size;
  }
}
