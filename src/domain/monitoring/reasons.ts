import { count, quote } from '../shared/wording.ts';
import { MIN_DAYS } from '../stats/daily-shares.ts';
import { type Cell, totalOf } from './cells.ts';
import type { Comparison } from './compare.ts';
import type { Mover } from './mix.ts';
import type { Part } from './parts.ts';
import { type Kind, MIN_EVENTS } from './status.ts';
import type { Verdict } from './verdict.ts';

/** Why a status is what it is, in words. */

export function reasonOf(verdict: Verdict, comparison: Comparison, kind: Kind): string {
  const psi = `PSI ${comparison.psi?.toFixed(2)}`;
  switch (verdict.cause) {
    case 'few': {
      const { reference, current } = totalOf(comparison.cells);
      return `The reference period has ${count(reference, 'event')} and the current one ${count(current, 'event')}; a status takes ${MIN_EVENTS} in each`;
    }
    case 'nothing':
      return 'The scores show no shift beyond chance';
    case 'chance':
      return `The scores differ (${psi}), but by no more than chance and the changes from day to day allow`;
    case 'small':
      return `The scores have shifted beyond chance, but only a little (${psi})`;
    default: {
      const lead = verdict.cause === 'body' ? `The scores have shifted (${psi}): the` : 'The';
      const caveat =
        comparison.referenceDays < MIN_DAYS
          ? `. With under ${MIN_DAYS} reference days, this may be an ordinary change from day to day`
          : '';
      return `${lead} share of ${nameOf(verdict.finding, kind)} ${moveOf(verdict.finding)}${caveat}`;
    }
  }
}

export function mixReasonOf(mover: Mover, reason: string): string {
  return `Only the mix of segments changed: ${quote(mover.value)} ${moveOf(mover)} of the events. ${reason}`;
}

export function segmentReasonOf(value: string, others: number, reason: string): string {
  const more = others > 0 ? `, as in ${count(others, 'other')}` : '';
  return `There is a shift in the segment ${quote(value)}${more}. ${reason}`;
}

/** A policy's points are steps of its score, and would mean nothing to the reader. */
function nameOf({ side, point, isTail }: Part, kind: Kind): string {
  if (side === 'unscored') return 'decisions without a usable score';
  if (kind === 'calibration') return `scores of ${point} or more`;
  if (!isTail) return 'the higher scores';
  return side === 'above' ? 'the highest scores' : 'the lowest scores';
}

function moveOf({ reference, current }: Cell): string {
  const percent = (share: number): string =>
    `${Number((100 * share).toPrecision(share < 0.1 ? 2 : 3))}%`;
  return `${current > reference ? 'rose' : 'fell'} from ${percent(reference)} to ${percent(current)}`;
}
