import { quote } from '../../domain/shared/wording.ts';
import { unreadable } from '../refusals.ts';
import type { Evidence, Sighting } from './column-readers.ts';
import type { DecimalMark } from './limits.ts';
import { isIdentifier, isNumber } from './numbers.ts';

export interface MarkChoice {
  readonly mark: DecimalMark;
  readonly warning?: string;
}

/** Why a column is text, or nothing if it is numeric. */
export function whyNotNumeric({ text, point, comma }: Evidence): string | undefined {
  if (text && isIdentifier(text.cell)) return `${place(text)}, digits that a number would not keep`;
  if (text && isNumber(text.cell)) return `${place(text)}, which does not fit decimal=`;
  if (text) return place(text);
  return point && comma ? `${place(point)} but ${place(comma)}` : undefined;
}

/**
 * Settles cells such as 1,234, if the column has any. Its own other cells decide first, then the
 * file's other numeric columns (`all`), then the custom of the format.
 */
export function chooseMark(
  name: string,
  own: Evidence,
  all: readonly Evidence[],
  pointByDefault: boolean,
): MarkChoice | undefined {
  const doubt = own.eitherWithComma ?? own.either;
  if (!doubt) return undefined;
  if (own.point || own.comma) return { mark: own.point ? 'point' : 'comma' };

  const hasPoint = all.some(({ point }) => point);
  const hasComma = all.some(({ comma }) => comma);
  if (hasPoint !== hasComma) {
    const mark = hasPoint ? 'point' : 'comma';
    const grouped = hasPoint ? own.eitherWithComma : own.either;
    if (!grouped) return { mark };
    const warning = `Column ${quote(name)}: ${place(grouped)}, read as thousands because other columns have a decimal ${mark}; if that is wrong, set decimal=`;
    return { mark, warning };
  }
  if (pointByDefault && !own.eitherWithComma) return { mark: 'point' };
  throw unreadable(
    `Column ${quote(name)}: ${place(doubt)}, which could be a decimal or thousands; ` +
      'set decimal=point or decimal=comma',
  );
}

export function place({ line, cell }: Sighting): string {
  return `line ${line} holds ${quote(cell)}`;
}
