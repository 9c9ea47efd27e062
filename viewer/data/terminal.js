// The colours in a program's output. They are the only control codes that the export leaves in it.

/** @typedef {{colour: number, isBold: boolean}} Pen the colour is one of eight, or -1 */

const CODE = new RegExp(`${String.fromCharCode(27)}\\[([\\d;]*)m`, 'g');

/** @type {Pen} */
export const PLAIN_PEN = { colour: -1, isBold: false };

/** @param {string} text */
export function withoutColours(text) {
  return text.replace(CODE, '');
}

/** @param {Pen} pen @param {string} parameters @returns {Pen} */
function penAfter({ colour, isBold }, parameters) {
  const numbers = parameters.split(';').map(Number);
  for (let i = 0; i < numbers.length; i++) {
    const number = numbers[i];
    if (number === 0 || number === 38 || number === 39) colour = -1;
    if (number === 0 || number === 1 || number === 22) isBold = number === 1;
    if (number % 10 < 8 && [3, 9].includes(Math.floor(number / 10))) colour = number % 10;
    if (number === 38 || number === 48) i += numbers[i + 1] === 5 ? 2 : 4;
  }
  return { colour, isBold };
}

/** The last part has the pen that the next text starts with. @param {string} text @param {Pen} pen */
export function colouredParts(text, pen) {
  return text.split(CODE).flatMap((part, i) => {
    if (i % 2 === 0) return [{ text: part, pen }];
    pen = penAfter(pen, part);
    return [];
  });
}
