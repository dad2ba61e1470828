import { type Column, NO_LABEL } from '../../domain/scores/datasets/table.ts';
import { fold } from '../../domain/shared/names.ts';
import { invalid } from '../../domain/shared/refusal.ts';
import { count, quote, quoteAll } from '../../domain/shared/wording.ts';
import { unreadable } from '../refusals.ts';
import { isPlaceholder } from './missing.ts';
import { loneNumber } from './numbers.ts';

export interface Labels {
  readonly labels: Uint8Array;
  readonly warnings: readonly string[];
}

const TRUTH = new Map<string, number>([
  ...['1', 'true', 't', 'yes', 'y'].map((word) => [word, 1] as const),
  ...['0', 'false', 'f', 'no', 'n'].map((word) => [word, 0] as const),
]);

/** Whether labels need no `positive`, as they read 0/1, true/false or yes/no. */
export function isBinary(keys: readonly string[]): boolean {
  return keys.every((key) => TRUTH.has(key) || isPlaceholder(key));
}

export function readLabels(column: Column, positive?: string): Labels {
  const { keys, codes } = distinctValues(column);
  const name = quote(column.name);
  // Beside yes and no, "None" or "-" is a gap. Beside other words it may well be a class.
  const isYesNo = isBinary(keys);
  const isGap = (key: string): boolean => isYesNo && isPlaceholder(key);
  const seen = [...new Set(keys)].filter((key) => !isGap(key));
  if (seen.length === 0)
    throw unreadable(`Column ${name} is empty; name another with label=, or give labelled=false`);

  if (positive === undefined && !isYesNo) {
    const stray = seen.find((key) => !TRUTH.has(key)) ?? '';
    const row = codes.indexOf(keys.indexOf(stray) + 1) + 1;
    throw invalid(
      'positive',
      `is needed, to say which label means 1: column ${name} holds ${quoteAll(seen)}, ` +
        `and ${quote(stray)} in data row ${row} is not 0/1, true/false or yes/no`,
    );
  }
  // Within 0/1, true/false and yes/no, the spellings of one answer are one class.
  const classOf = (key: string): string => (isYesNo ? String(TRUTH.get(key) ?? key) : key);
  const wanted = classOf(labelKey(positive ?? '1'));
  if (positive !== undefined && !seen.some((key) => classOf(key) === wanted)) {
    const complaint = `${quote(positive)} is not in column ${name}, which holds ${quoteAll(seen)}`;
    throw invalid('positive', complaint);
  }

  const byCode = [
    NO_LABEL,
    ...keys.map((key) => (isGap(key) ? NO_LABEL : +(classOf(key) === wanted))),
  ];
  const labels = new Uint8Array(codes.length);
  let gaps = 0;
  codes.forEach((code, row) => {
    labels[row] = byCode[code] ?? NO_LABEL;
    if (labels[row] === NO_LABEL) gaps++;
  });

  const warnings: string[] = [];
  if (!isYesNo && seen.length > 2) {
    const others = quoteAll(seen.filter((key) => key !== wanted));
    warnings.push(`Column ${name} holds more than two labels; ${others} all count as 0`);
  }
  if (gaps > 0) warnings.push(`Column ${name} gives no label for ${count(gaps, 'row')}`);
  return { labels, warnings };
}

/** "Yes" and "yes" are one label, and so are "1" and "1.0". */
export function labelKey(text: string): string {
  const value = loneNumber(text);
  return Number.isNaN(value) ? fold(text) : String(value);
}

/** Either kind of column as codes into `keys`, counted from 1. Keys may repeat. */
function distinctValues(column: Column): { keys: string[]; codes: Uint32Array } {
  if (column.type === 'text') return { keys: column.words.map(labelKey), codes: column.codes };
  const known = new Map<number, number>();
  const codes = new Uint32Array(column.values.length);
  column.values.forEach((value, row) => {
    if (Number.isNaN(value)) return;
    if (!known.has(value)) known.set(value, known.size + 1);
    codes[row] = known.get(value) ?? 0;
  });
  return { keys: [...known.keys()].map(String), codes };
}
