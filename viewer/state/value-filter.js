// A condition on values, as the reader types it: `< 0`, `!= NULL`, or a piece of their text.

/** @type {Record<string, (order: number) => boolean>} */
const COMPARISONS = {
  '<': (order) => order < 0,
  '<=': (order) => order <= 0,
  '>': (order) => order > 0,
  '>=': (order) => order >= 0,
  '=': (order) => order === 0,
  '==': (order) => order === 0,
  '!=': (order) => order !== 0,
};

/** NaN if there is no order. Large integers are compared exactly. @param {string} text @param {string} bound */
function orderOf(text, bound) {
  if (text === bound) return 0;
  if (/^-?\d+$/.test(text) && /^-?\d+$/.test(bound)) return Number(BigInt(text) - BigInt(bound));
  return parseFloat(text.replace(/^(-?)inf$/, '$1Infinity')) - Number(bound);
}

/** @param {string} query @returns {(text: string) => boolean} */
export function filterFor(query) {
  const [, sign, bound] = /^([<>=]=?|!=)\s*(.*)$/.exec(query) ?? [];
  if (!sign) return (text) => text.toLowerCase().includes(query.toLowerCase());
  return (text) => !bound || COMPARISONS[sign](orderOf(text, bound));
}
