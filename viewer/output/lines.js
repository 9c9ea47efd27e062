// What the program printed, as lines of pieces that each have one step and one colour.
import { EVENT_ERROR, EVENT_OUTPUT } from '../data/endings.js';
import { colouredParts, PLAIN_PEN } from '../data/terminal.js';
import { countText } from '../shell/dom.js';

/**
 * @import { RunEvent } from '../data/steps.js'
 * @import { Pen } from '../data/terminal.js'
 * @import { Trace } from '../data/trace.js'
 * @typedef {{step: number, text: string, pen: Pen}} Piece
 * @typedef {{number: number, stream: string, pieces: Piece[]}} Line an error has the number 0, as has
 *   the rest of a broken line
 */

const LONGEST_LINE = 400;

/** @param {Trace} trace @param {RunEvent} event */
function streamOf({ crash }, event) {
  if (event.kind === EVENT_ERROR) return event === crash ? '✖' : '▲';
  return event.label === 'stderr' ? event.label : '';
}

/** A line holds one stream of one thread, and a long one is broken. @param {Trace} trace */
export function linesOf(trace) {
  /** @type {Line[]} */
  const lines = [];
  /** @type {Map<string, Pen>} */
  const pens = new Map();
  let [room, source, count, isEnded] = [0, '', 0, true];
  for (const event of trace.events) {
    const { kind, step, omitted } = event;
    if ((kind !== EVENT_OUTPUT && kind !== EVENT_ERROR) || event.hasFailed) continue;
    const stream = streamOf(trace, event);
    const from = `${stream} ${trace.threadOf(step).number}`;
    if (from !== source || kind === EVENT_ERROR) room = 0;
    source = from;
    const cut = omitted ? `… ${countText(omitted)} more bytes\n` : '';
    for (const { text: part, pen } of colouredParts(
      event.text + cut,
      pens.get(stream) ?? PLAIN_PEN,
    )) {
      pens.set(stream, pen);
      for (const [text] of part.matchAll(/[^\n]{1,400}\n?|\n/gu)) {
        if (room <= 0)
          lines.push({
            number: kind === EVENT_OUTPUT && isEnded ? ++count : 0,
            stream,
            pieces: [],
          });
        if (kind === EVENT_OUTPUT) isEnded = text.endsWith('\n');
        room = text.endsWith('\n') ? 0 : (room > 0 ? room : LONGEST_LINE) - text.length;
        lines[lines.length - 1].pieces.push({ step, text: text.replace('\n', ''), pen });
      }
    }
  }
  return lines;
}
