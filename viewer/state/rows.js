// The stack, with the present values of its open frames, as a flat list of rows.
import { NONE } from '../data/steps.js';
import { bareText, itemName } from '../data/value-text.js';

/**
 * @import { Frame } from '../data/trace.js'
 * @import { Value } from '../data/value.js'
 * @import { Session } from '../shell/session.js'
 *
 * @typedef {{label: string, text: string, value: Value}} Part the text is as in C
 *
 * @typedef {object} Row a frame's own row has no part
 * @property {string} key
 * @property {Frame} frame
 * @property {number} depth
 * @property {boolean | undefined} isOpen undefined if there is nothing to open
 * @property {number} since the step after which a change is highlighted
 * @property {Part} [part]
 */

const FRAMES_OPEN_AT_FIRST = 3;
const LONGEST_KEY = 40;

/** A pointer opens on the parts of its target. @param {Part} part @returns {Part[]} */
function partsOf({ text, value }) {
  const shown = value.target() ?? value;
  if (shown !== value && !shown.count) return [{ label: '*', text: `*${text}`, value: shown }];
  const holder = shown === value || shown.isExtent ? text : `(*${text})`;
  const hasKeys = shown.isMap;
  return Array.from({ length: shown.count }, (_, index) => {
    const item = shown.item(index);
    const name = hasKeys ? bareText(item.item(0), LONGEST_KEY) : itemName(shown, index);
    if (shown.kind === 'struct')
      return { label: name, text: `${text}${shown === value ? '.' : '->'}${name}`, value: item };
    return { label: `[${name}]`, text: `${holder}[${name}]`, value: hasKeys ? item.item(1) : item };
  });
}

export class StackRows {
  /** @param {Session} session */
  constructor(session) {
    this.session = session;
    /** @type {Map<string, boolean>} what the reader has opened or closed; it holds for all calls of a function */
    this.chosen = new Map();
    /** @type {Row[]} */
    this.rows = [];
  }

  /** @param {Frame} frame @param {Part} part @param {number} depth @param {number} since */
  addPart(frame, part, depth, since) {
    const key = `${this.session.trace.calls.function[frame.call]} ${part.text}`;
    const canOpen = part.value.count > 0 || (part.value.target()?.kind ?? 'absent') !== 'absent';
    const isOpen = canOpen ? (this.chosen.get(key) ?? false) : undefined;
    this.rows.push({ key, frame, depth, isOpen, part, since });
    if (isOpen) for (const each of partsOf(part)) this.addPart(frame, each, depth + 1, since);
  }

  /** @param {Frame[]} frames innermost first */
  list(frames) {
    const { trace, step, frameStep, previous } = this.session;
    this.rows = [];
    frames.forEach((frame, index) => {
      const key = String(frame.call);
      const isOpen =
        this.chosen.get(key) ?? (index < FRAMES_OPEN_AT_FIRST || frame.step === frameStep);
      this.rows.push({ key, frame, depth: 0, isOpen, since: NONE });
      const since = frame.step === step ? trace.steps.previousInCall[step] : previous;
      for (const { name, value } of isOpen ? trace.variablesAt(frame.step, step) : [])
        this.addPart(frame, { label: name, text: name, value }, 1, since);
    });
  }
}
