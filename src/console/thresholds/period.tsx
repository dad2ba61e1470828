import { bound, param } from '../route.ts';
import { daysAgo } from '../ui/format.ts';
import { Select } from '../ui/forms.tsx';

const PERIODS = ['30', '7'];

export function PeriodSelect() {
  return (
    <Select
      inline
      label="Period"
      none="all time"
      options={PERIODS.map((days) => [days, `${days} days`] as const)}
      {...bound('days')}
    />
  );
}

/** The one that is chosen: for a link, for a query, and for the end of a sentence. */
export function period() {
  const days = PERIODS.find((one) => one === param('days'));
  const text = days ? `in the last ${days} days` : 'so far';
  return { days, from: days && daysAgo(Number(days)), text };
}
