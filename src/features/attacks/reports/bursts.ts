import { pace } from '../../../pace.ts';
import type { AttackFilter, AttackReads, AttackRecord, Burst } from '../../../store/store.ts';

/** A flood may dip under its threshold for a minute or two, and some pipelines measure every five. */
export const BURST_GAP_MS = 5 * 60_000;

/** How many attacks are looked at for one figure. Past that, the oldest are left out. */
const MAX_READ = 100_000;
const PAGE = 1000;

/** Newest first. */
export async function* attacksIn(
  attacks: AttackReads,
  filter: AttackFilter,
): AsyncGenerator<AttackRecord> {
  let after: number[] | undefined;
  for (let seen = 0; seen < MAX_READ; seen += PAGE) {
    const page = await attacks.list(filter, { limit: PAGE, after });
    yield* page;
    const last = page[PAGE - 1];
    if (last === undefined) return;
    after = [last.observed_at, last.id];
    await pace();
  }
}

/** What matches all of a burst's attacks, and no others. */
export function filterOf({ attack: { api, type, client_id }, from, to }: Burst): AttackFilter {
  return { api, type, client_id, from, to };
}

export async function burstAround(
  attacks: Pick<AttackReads, 'bursts'>,
  attack: AttackRecord,
): Promise<Burst> {
  const itself = filterOf({ attack, from: attack.observed_at, to: attack.observed_at });
  const [burst] = await attacks.bursts(itself, BURST_GAP_MS, { limit: 1, after: undefined });
  return burst as Burst;
}

export interface BurstSummary {
  /** Its worst attack, but with each variable's peak, and a false positive only if all are. */
  readonly whole: AttackRecord;
  readonly attacks: number;
  readonly unmarked: number;
  /** Whether any of them passes the test that was given. */
  readonly hasAny: boolean;
}

export async function summaryOf(
  attacks: AttackReads,
  burst: Burst,
  test: (attack: AttackRecord) => boolean = () => false,
): Promise<BurstSummary> {
  const peaks = new Map<string, number>();
  let [worst, count, unmarked, hasAny] = [burst.attack, 0, 0, false];
  for await (const attack of attacksIn(attacks, filterOf(burst))) {
    for (const [name, value] of Object.entries(attack.values))
      peaks.set(name, Math.max(value, peaks.get(name) ?? value));
    if (excessOf(attack) >= excessOf(worst)) worst = attack;
    count += 1;
    unmarked += Number(!attack.false_positive);
    hasAny ||= test(attack);
  }
  const whole = { ...worst, values: Object.fromEntries(peaks), false_positive: unmarked === 0 };
  return { whole, attacks: count, unmarked, hasAny };
}

/** How many times its Tn the variable is that lies furthest above it. */
function excessOf({ values, thresholds }: AttackRecord): number {
  const ratios = Object.entries(thresholds).map(([name, { tn, enabled }]) =>
    enabled && tn !== null ? (values[name] ?? 0) / Math.max(tn, 1) : 0,
  );
  return Math.max(...ratios);
}
