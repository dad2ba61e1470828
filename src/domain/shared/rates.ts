import { sumOf } from '../stats/sum.ts';
import { type Rate, share, wilson } from '../stats/wilson.ts';

/** Events of one level or action, and those of them whose outcome is known. */
export interface Counted {
  readonly level: string;
  readonly events: number;
  readonly threats: number;
  readonly benign: number;
}

export interface Mix {
  readonly count: number;
  /** By level or action. */
  readonly counts: Readonly<Record<string, number>>;
  readonly rates: Readonly<Record<string, number | null>>;
}

export function mixOf(tallies: readonly Counted[], levels: readonly string[]): Mix {
  const count = total(tallies, 'events');
  const counts = levels.map(
    (name) => [name, total(tallies, 'events', (of) => of === name)] as const,
  );
  return {
    count,
    counts: Object.fromEntries(counts),
    rates: Object.fromEntries(counts.map(([name, events]) => [name, share(events, count)])),
  };
}

export function outcomesIn(tallies: readonly Counted[]): number {
  return total(tallies, 'threats') + total(tallies, 'benign');
}

export function errorRate<Tally extends Counted>(
  tallies: readonly Tally[],
  of: 'threats' | 'benign',
  isWrong: (level: Tally['level']) => boolean,
): Rate | null {
  return wilson(total(tallies, of, isWrong), total(tallies, of));
}

function total<Tally extends Counted>(
  tallies: readonly Tally[],
  of: Exclude<keyof Counted, 'level'>,
  keep: (level: Tally['level']) => boolean = () => true,
): number {
  return sumOf(tallies, (tally) => (keep(tally.level) ? tally[of] : 0));
}

/** The reason for each figure that is null in any of some summaries. */
export function nullWarnings(summaries: readonly Mix[]): string[] {
  const isEmpty = summaries.some(({ count }) => count === 0);
  const lacksClass = summaries.some((summary) =>
    Object.entries(summary).some(([name, value]) => name.endsWith('_rate') && value === null),
  );
  return [
    ...(isEmpty ? ['rates are null where there are no events'] : []),
    ...(lacksClass ? ['An error rate is null where no outcome of its class is known'] : []),
  ];
}
