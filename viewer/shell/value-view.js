// A value as one line of text, in which each sort of value looks its own way.
import { valueText } from '../data/value-text.js';
import { span } from './row-parts.js';

/** @import { Value } from '../data/value.js' */

/** @param {Value} value @param {number} most characters */
export function valueView(value, most, hasChanged = false) {
  const absence = value.isUnset ? 'unset' : (value.target() ?? value).absence;
  const sort = absence ? `absent ${absence}` : value.kind;
  const marks = `${value.isStale ? ' stale' : ''}${hasChanged ? ' changed' : ''}`;
  return span(`value ${sort}${marks}`, valueText(value, most));
}
