import { once } from 'node:events';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { DriftReading } from '../../domain/monitoring/status.ts';
import { DEFAULT_USER } from '../../domain/shared/names.ts';
import type { Subject } from '../../store/store.ts';
import type { Context } from '../shared/context.ts';
import { isPolicy, nameOf, subjectOf, userSubject } from '../shared/subject.ts';
import { driftReport } from './drift.ts';
import { ratesReport } from './rates.ts';
import type { DriftQuery, RatesQuery } from './schemas.ts';

/** Bounds what one scrape of the metrics costs. */
const MAX_WATCHED = 100;
/** Half the time that Prometheus gives a scrape by default. */
const SCRAPE_MS = 5000;

export type MonitoringService = ReturnType<typeof createMonitoringService>;

/** Both reports read the tallies, so their cost does not grow with the number of events. */
export function createMonitoringService(context: Context) {
  const { store, log } = context;

  /** The default calibration, then the policies and other calibrations that have events. */
  async function watched(): Promise<Set<Subject>> {
    const subjects = new Set<Subject>([userSubject(DEFAULT_USER)]);
    let next = await store.read.events.subjectAfter('');
    for (; next && subjects.size < MAX_WATCHED; next = await store.read.events.subjectAfter(next)) {
      subjects.add(next);
    }
    return subjects;
  }

  async function gather(readings: DriftReading[], deadline: AbortSignal): Promise<void> {
    for (const subject of await watched()) {
      deadline.throwIfAborted();
      const { status } = await driftReport(context, subject, {});
      const kind = isPolicy(subject) ? 'policy' : 'calibration';
      readings.push({ kind, name: nameOf(subject), status });
      await nextTurn();
    }
  }

  return {
    drift: async (query: DriftQuery) => driftReport(context, await subjectOf(store, query), query),
    rates: async (query: RatesQuery) => ratesReport(store, await subjectOf(store, query), query),

    /** Gives what it can, since the other metrics matter most when the database is down or stuck. */
    async statuses(): Promise<DriftReading[]> {
      const readings: DriftReading[] = [];
      const deadline = AbortSignal.timeout(SCRAPE_MS);
      const gathered = gather(readings, deadline).catch((err) =>
        log.error({ err }, 'Drift could not be read for the metrics'),
      );
      await Promise.race([gathered, once(deadline, 'abort')]);
      return readings;
    },
  };
}
