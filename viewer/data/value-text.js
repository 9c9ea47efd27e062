// Values as `ctrace show` prints them.
import { isNumbered } from './value.js';

/**
 * @import { Value } from './value.js'
 * @typedef {object} Context
 * @property {Value[]} above the targets that lead here
 * @property {boolean} isMarked as last seen
 */

/** Stops soon after `most` characters, with an ellipsis. @param {Value} value @param {number} most */
export function valueText(value, most) {
  return textOf(value, most, { above: [value], isMarked: false });
}

/** Without a mark on what was only last seen. @param {Value} value @param {number} most */
export function bareText(value, most) {
  return textOf(value, most, { above: [value], isMarked: true });
}

/** @param {Value} pointer @param {number} most @param {Context} context @returns {string} */
function pointerText(pointer, most, { above, isMarked }) {
  const target = /** @type {Value} */ (pointer.target());
  const isAbove = (/** @type {Value} */ each) =>
    each.address === target.address && each.size === target.size;
  const deepest = pointer.trace.contents.depth + Number(pointer.isSlice);
  if (pointer.stored?.link && (above.length > deepest || above.some(isAbove)))
    return `0x${pointer.pointee.toString(16)}`;
  const text = textOf(target, most - 1, { above: [...above, target], isMarked });
  if (!pointer.isSlice) return `&${text}`;
  return target.isExtent ? text : `[${text}]`;
}

/** @param {Value} value @param {number} most @param {Context} context
 * @param {string} field a base class, which has its name from its type, does not repeat that
 * @returns {string} */
function textOf(value, most, context, field = '') {
  if (!context.isMarked && value.isStale)
    return `<last seen: ${textOf(value, most, { ...context, isMarked: true }, field)}>`;
  if (value.kind === 'pointer') return pointerText(value, most, context);
  if (value.kind !== 'struct' && value.kind !== 'sequence')
    return value.text.length > most + 1 ? `${value.text.slice(0, Math.max(most, 8))}…` : value.text;
  if ((context.above.length === 1 || context.above.at(-1) !== value) && value.isUnset)
    return '<unset>';
  const { fields } = value.type;
  const label = value.type.label === field ? '' : value.type.label;
  const isStruct = value.kind === 'struct';
  const hasNames = isStruct && !isNumbered(value.type);
  let text = !isStruct ? '[' : !hasNames ? `${label}(` : label ? `${label} {` : '{';
  const end = !isStruct ? ']' : hasNames ? '}' : ')';
  for (let index = 0; index < value.count; index++) {
    if (index) text += ', ';
    if (text.length >= most) return `${text}…${end}`;
    const name = isStruct ? fields[index].name : '';
    if (hasNames && name) text += `${name}: `;
    text += textOf(value.item(index), Math.max(most - text.length, 8), context, name);
  }
  if (value.omitted) text += `${value.count ? ', ' : ''}... ${value.omitted} more`;
  return text + end;
}

/** The name of a field, or the number of an element. @param {Value} value @param {number} index */
export function itemName(value, index) {
  const isNamed = value.kind === 'struct' && !isNumbered(value.type);
  return (isNamed && value.type.fields[index].name) || String(index);
}
