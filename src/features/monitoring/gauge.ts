import { once } from 'node:events';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { type DriftReading, type DriftStatus, worstOf } from '../../domain/monitoring/status.ts';
import { DEFAULT_USER } from '../../domain/shared/names.ts';
import type { Subject } from '../../store/store.ts';
import type { Context } from '../shared/context.ts';
import { nameOf, userSubject } from '../shared/subject.ts';
import { driftReport, kindOf } from './drift.ts';
import { subjectsWithEvents, worstFinding } from './watched.ts';

/** Bounds what one scrape of the metrics costs. */
const MAX_WATCHED = 100;
/** Half the time that Prometheus gives a scrape by default. */
const SCRAPE_MS = 5000;
/** A sweep of the segments that takes longer than `slowMs` is followed by a rest `times` as long. */
const REST = { slowMs: 1000, times: 20 };

const NOTHING = { status: 'insufficient_data', reason: '' } as const;

type Statuses = Map<Subject, DriftStatus>;

/** The status of each policy and calibration: the worst of the whole and of any of its segments. */
export function createDriftGauge(context: Context): () => Promise<DriftReading[]> {
  const { store, log } = context;
  const ofSegments: Statuses = new Map();
  let sweeping: Promise<void> | undefined;
  let restsUntil = 0;

  const complain = (err: unknown) => log.error({ err }, 'Drift could not be read for the metrics');

  /** The default calibration, then the policies and other calibrations that have events. */
  async function watched(): Promise<Set<Subject>> {
    const subjects = new Set<Subject>([userSubject(DEFAULT_USER)]);
    for await (const subject of subjectsWithEvents(store)) {
      if (subjects.add(subject).size === MAX_WATCHED) break;
    }
    return subjects;
  }

  /** May outlast the scrape that began it. Later scrapes then show what it found. */
  async function sweep(wholes: Statuses): Promise<void> {
    const start = performance.now();
    for (const subject of ofSegments.keys()) if (!wholes.has(subject)) ofSegments.delete(subject);
    for (const [subject, status] of wholes) {
      if (status === 'insufficient_data') ofSegments.delete(subject);
      else ofSegments.set(subject, (await worstFinding(context, subject, NOTHING)).status);
    }
    const took = performance.now() - start;
    if (took > REST.slowMs) restsUntil = performance.now() + REST.times * took;
  }

  /** Every whole comes first, so that one subject's many segments cannot crowd out another. */
  async function gather(wholes: Statuses, deadline: AbortSignal): Promise<void> {
    for (const subject of await watched()) {
      deadline.throwIfAborted();
      wholes.set(subject, (await driftReport(context, subject, {})).status);
      await nextTurn();
    }
    if (performance.now() < restsUntil) return;
    sweeping ??= sweep(wholes).finally(() => {
      sweeping = undefined;
    });
    await sweeping;
  }

  // Gives what it can, since the other metrics matter most when the database is down or stuck.
  return async () => {
    const wholes: Statuses = new Map();
    const deadline = AbortSignal.timeout(SCRAPE_MS);
    await Promise.race([gather(wholes, deadline).catch(complain), once(deadline, 'abort')]);
    return [...wholes].map(([subject, status]) => ({
      kind: kindOf(subject),
      name: nameOf(subject),
      status: worstOf([status, ofSegments.get(subject) ?? status]),
    }));
  };
}
