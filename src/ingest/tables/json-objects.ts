import { count, quote } from '../../domain/shared/wording.ts';
import { unreadable } from '../refusals.ts';
import { MAX_ROW_LENGTH } from './limits.ts';
import type { Splitter } from './records.ts';

/** What surrounds the rows, white space aside. */
interface Frame {
  readonly open: string;
  readonly between: string;
  readonly close: string;
}

export const JSON_SHAPES = 'send {"rows": [{…}, …]} with no other key, or one object on each line';

export const MAX_DEPTH = 64;
const [LINE_FEED, SPACE, QUOTE, BACKSLASH, BRACKET, CLOSE_BRACKET, BRACE, CLOSE_BRACE] = [
  ...'\n "\\[]{}',
].map((character) => character.charCodeAt(0));

export function isJson(head: string): boolean {
  return /^\s*(?:\{|\[\s*[{[\]])/.test(head);
}

function frameOf(head: string): Frame {
  if (/^\s*\{\s*"rows"\s*:\s*\[/.test(head))
    return { open: '{"rows":[', between: ',', close: ']}' };
  if (/^\s*\[/.test(head)) return { open: '[', between: ',', close: ']' };
  return { open: '', between: '', close: '' };
}

/** Cuts JSON into the text of each row, so that no more than one row is ever parsed at once. */
export function splitObjects(
  head: string,
  onObject: (json: string, line: number) => void,
): Splitter {
  const frame = frameOf(head);
  // The frame's characters since the last row, and what they must be before the next.
  let glue = '';
  let lead = frame.open;
  let last = frame.open + frame.close;
  let pending = '';
  let depth = 0;
  let inString = false;
  let escaped = false;
  let line = 1;
  let rowLine = 1;

  function push(text: string): void {
    let start = 0;
    for (let at = 0; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code === LINE_FEED) line++;
      if (inString) {
        inString = escaped || code !== QUOTE;
        escaped = !escaped && code === BACKSLASH;
      } else if (depth > 0) {
        if (code === QUOTE) inString = true;
        else if (code === BRACE || code === BRACKET) descend();
        else if ((code === CLOSE_BRACE || code === CLOSE_BRACKET) && --depth === 0) {
          finishRow(text.slice(start, at + 1));
        }
      } else if (code === BRACE && glue === lead) {
        depth = 1;
        start = at;
        rowLine = line;
      } else if (code !== SPACE && code !== LINE_FEED) addGlue(text, at);
    }
    if (depth > 0) extend(text.slice(start));
  }

  function descend(): void {
    if (++depth <= MAX_DEPTH) return;
    throw unreadable(`The row on line ${rowLine} is not closed, or nests too deeply; flatten it`);
  }

  function addGlue(text: string, at: number): void {
    glue += text.charAt(at).trim();
    if (lead.startsWith(glue) || last.startsWith(glue)) return;
    const found = quote(text.slice(at, at + 20));
    throw unreadable(`Line ${line} holds ${found} where no row can start; ${JSON_SHAPES}`);
  }

  function extend(part: string): void {
    pending += part;
    if (pending.length <= MAX_ROW_LENGTH) return;
    const limit = count(MAX_ROW_LENGTH, 'character');
    throw unreadable(`The row on line ${rowLine} is not closed within ${limit}; ${JSON_SHAPES}`);
  }

  function finishRow(part: string): void {
    extend(part);
    onObject(pending, rowLine);
    pending = '';
    glue = '';
    lead = frame.between;
    last = frame.close;
  }

  function end(): void {
    if (depth > 0) throw unreadable(`The JSON row on line ${rowLine} is not closed; complete it`);
    if (glue !== last) throw unreadable(`The JSON is cut short on line ${line}; ${JSON_SHAPES}`);
  }

  return { push, end };
}
