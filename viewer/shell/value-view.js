// A value as one line of text, in which each sort of value looks its own way.
import { valueText } from '../data/value-text.js';
import { html } from './dom.js';

/** @import { Value } from '../data/value.js' */

/** @param {Value} value @param {number} most characters */
export function valueView(value, most = 80) {
  const absence = value.isUnset ? 'unset' : (value.target() ?? value).absence;
  const sort = absence ? `absent ${absence}` : value.kind;
  return html(
    'span',
    { class: `value ${sort}${value.isStale ? ' stale' : ''}` },
    valueText(value, most),
  );
}
