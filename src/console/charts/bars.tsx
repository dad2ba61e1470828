import { number, range } from '../ui/format.ts';

interface Bar {
  readonly name: string;
  readonly tone: string;
  /** An estimate has an interval. What cannot be known is null. */
  readonly amount: number | { value: number; low: number; high: number } | null;
}

/** A few amounts on one scale, each with its number in words, and a thin line over any interval. */
export function Bars({
  title,
  basis,
  bars,
}: {
  title: string;
  basis: string;
  bars: readonly Bar[];
}) {
  const ends = bars.map(({ amount }) =>
    typeof amount === 'number' ? amount : (amount?.high ?? 0),
  );
  const across = (value: number): string => `${(100 * Math.max(0, value)) / Math.max(1, ...ends)}%`;
  return (
    <figure>
      <figcaption>
        {title} <small>{basis}</small>
      </figcaption>
      {bars.map(({ name, tone, amount }) => {
        const interval = typeof amount === 'number' ? null : amount;
        const value = typeof amount === 'number' ? amount : amount?.value;
        return (
          <div key={name} class={tone}>
            <small>{name}</small> {value === undefined ? 'unknown' : number(value)}{' '}
            {interval && <small>({range(interval)})</small>}
            <svg height="10" aria-hidden="true">
              <rect width={across(value ?? 0)} height="10" rx="2" />
              {interval && (
                <line x1={across(interval.low)} x2={across(interval.high)} y1="5" y2="5" />
              )}
            </svg>
          </div>
        );
      })}
    </figure>
  );
}
