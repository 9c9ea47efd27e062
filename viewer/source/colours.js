// A file's lines as coloured pieces. Only the parts that are looked at are parsed.

/**
 * @typedef {{text: string, style: string}} Piece
 * @typedef {(text: string, style: string | undefined) => void} Taker
 * @typedef {{runMode: (text: string, mode: string, take: Taker) => void}} Colourer
 */

const LINES_AT_ONCE = 16;
const LONGEST_LINE = 2000;
const TAB_WIDTH = 8;
// The styles that source.css has. Other tokens join their neighbours, which saves elements.
const COLOURED = /\b(keyword|atom|type|variable-3|def|number|string|comment|meta)\b/;

const colourer = /** @type {{CodeMirror?: Colourer}} */ (globalThis).CodeMirror;

/** @param {string} path */
function modeFor(path) {
  if (path.endsWith('.rs')) return 'text/x-rustsrc';
  if (/\.[ch]$/.test(path)) return 'text/x-csrc';
  return /\.(cc|[ch]pp|[ch]xx|hh|C|ipp|tcc)$|\/c\+\+\//.test(path) ? 'text/x-c++src' : '';
}

/** Expands tabs, and spells out control codes and those that reorder text. @param {string} line */
function printable(line) {
  let added = 0;
  return (line.length > LONGEST_LINE ? `${line.slice(0, LONGEST_LINE)}…` : line)
    .replace(/\t/g, (_, at) => {
      const width = TAB_WIDTH - ((at + added) % TAB_WIDTH);
      added += width - 1;
      return ' '.repeat(width);
    })
    .replace(/[\p{Cc}\p{Bidi_Control}]/gu, (code) => {
      const number = code.charCodeAt(0).toString(16);
      return number.length > 2 ? `\\u${number.padStart(4, '0')}` : `\\x${number.padStart(2, '0')}`;
    });
}

export class Listing {
  /** @param {string} path @param {string} text */
  constructor(path, text) {
    this.mode = modeFor(path);
    this.lines = text.replace(/^\uFEFF/, '').split(/\r\n|\n|\r/);
    if (this.lines.at(-1) === '') this.lines.pop();
    /** @type {Map<number, Piece[][]>} */
    this.chunks = new Map();
  }

  /** Judges by the nearest line above that opens or closes a comment. @param {number} index */
  startsInComment(index) {
    for (let above = index - 1; above >= Math.max(index - 1000, 0); above--) {
      const line = this.lines[above];
      if (!line.includes('/*') && !line.includes('*/')) continue;
      const code = line.replace(/"(\\.|[^"\\])*"|\/\*.*?\*\/|\/\/(?!.*\*\/).*/g, '');
      return code.lastIndexOf('/*') > code.lastIndexOf('*/');
    }
    return false;
  }

  /** @param {number} first @returns {Piece[][]} */
  parse(first) {
    const lines = this.lines.slice(first, first + LINES_AT_ONCE).map(printable);
    if (!colourer || !this.mode || !lines.length) return lines.map((text) => [{ text, style: '' }]);
    /** @type {Piece[][]} */
    const parsed = [[]];
    const text = [this.startsInComment(first) ? '/*' : '', ...lines].join('\n');
    colourer.runMode(text, this.mode, (piece, token) => {
      const style = token && COLOURED.test(token) ? token : '';
      const last = parsed.at(-1)?.at(-1);
      if (piece === '\n') parsed.push([]);
      else if (last?.style === style) last.text += piece;
      else parsed.at(-1)?.push({ text: piece, style });
    });
    return parsed.slice(1);
  }

  /** @param {number} index from 0 */
  pieces(index) {
    const first = index - (index % LINES_AT_ONCE);
    const chunk = this.chunks.get(first) ?? this.parse(first);
    this.chunks.set(first, chunk);
    return chunk[index - first] ?? [];
  }
}
