/**
 * How often the drift report raises an alarm. Arguments pick the parts (`targets`, `hard`, `real`),
 * and a number sets the runs of a row.
 */

import { isAlarm } from '../src/domain/monitoring/status.ts';
import { finePointOf } from '../src/domain/shared/tally.ts';
import { dayOf } from '../src/domain/shared/time.ts';
import { hasData, readRows } from './support/data.ts';
import { HARD, TARGETS } from './support/drift-rows.ts';
import { alarmsOf, judge } from './support/drift-traffic.ts';
import { against, printTable } from './support/report.ts';

const args = process.argv.slice(2);
const RUNS = Number(args.find(Number) ?? 200);
const percent = (share: number): string => `${Number((100 * share).toFixed(1))}%`;

const SERIES = [
  ['nba_forecasts.csv', 'occurred_at', 'score', 28, 7],
  ['load_balancer_requests.csv', 'timestamp', 'value', 7, 1],
  ['disk_writes.csv', 'timestamp', 'value', 7, 1],
] as const;

/** Slides both periods along a real series, as the scores of a policy. */
function realRow([file, time, column, before, after]: (typeof SERIES)[number]): string[] {
  const rows = readRows(file).map((row) => ({
    day: dayOf(Date.parse(`${row[time]?.slice(0, 10)}`)),
    point: finePointOf(Number(row[column]), column === 'score'),
    events: 1,
  }));
  const days = [...new Set(rows.map(({ day }) => day))];
  const windows = days
    .filter((start) => start - before >= Math.min(...days))
    .map((start) =>
      rows
        .filter(({ day }) => day >= start - before && day < start + after)
        .map((row) => ({ ...row, day: row.day - start })),
    );
  const asTwoDays = windows.map((one) => one.map((row) => ({ ...row, day: row.day < 0 ? -1 : 0 })));
  const alarms = [windows, asTwoDays].map((all) => {
    const judged = all.map((one) => judge([one], 'policy')).filter((one) => one.p_value !== null);
    return `${judged.filter(isAlarm).length} of ${judged.length}`;
  });
  return [file, `${after} against ${before}`, ...alarms];
}

const PARTS: Readonly<Record<string, () => void>> = {
  targets() {
    const rows = TARGETS.map(([name, traffic, bound, target]) => {
      const shares = (['calibration', 'policy'] as const).map((kind) =>
        alarmsOf(name, traffic, kind, RUNS),
      );
      const worse = bound === 'at least' ? Math.min(...shares) : Math.max(...shares);
      return [name, ...shares.map(percent), against(worse, bound, target)];
    });
    printTable(['Synthetic traffic', 'Calibration', 'Policy', 'Target'], rows);
  },

  hard() {
    const rows = HARD.map(([name, traffic, alarm]) => [
      name,
      alarm,
      percent(alarmsOf(name, traffic, 'calibration', RUNS)),
    ]);
    printTable(['Synthetic traffic', 'An alarm is', 'Alarms'], rows);
  },

  real() {
    if (!hasData) return console.log('The real series are absent');
    printTable(['Series', 'Days', 'Alarms', 'If days were ignored'], SERIES.map(realRow));
  },
};

const wanted = args.filter((arg) => !Number(arg));
for (const name of wanted.length > 0 ? wanted : Object.keys(PARTS)) {
  const part = PARTS[name];
  if (part === undefined) throw new Error(`The parts are ${Object.keys(PARTS).join(', ')}`);
  part();
}
