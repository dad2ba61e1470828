import { type Api, membersOf, rulesOf } from '../../../domain/attacks/api.ts';
import { smallestRaise, withHeadroom } from '../../../domain/attacks/suggest.ts';
import { isAttack, type Pair, settingOf, valuesOf } from '../../../domain/attacks/thresholds.ts';
import type { AttackType } from '../../../domain/attacks/types.ts';
import { invalid, Refusal } from '../../../domain/shared/refusal.ts';
import { formatTime } from '../../../domain/shared/time.ts';
import { count } from '../../../domain/shared/wording.ts';
import { blockableOf } from '../../../ingest/addresses.ts';
import { mapPaced } from '../../../pace.ts';
import type { AttackReads, AttackRecord, Burst } from '../../../store/store.ts';
import type { Context } from '../../shared/context.ts';
import { pageOf } from '../../shared/paging.ts';
import { warned } from '../../shared/schemas.ts';
import { ATTACKS } from '../../shared/scopes.ts';
import { rangeOf } from '../../shared/selection.ts';
import { findApi, typesIn } from '../settings/state.ts';
import { withEdits } from '../tn-tx/edit.ts';
import type { ThresholdInput } from '../tn-tx/schemas.ts';
import {
  attacksIn,
  BURST_GAP_MS,
  type BurstSummary,
  burstAround,
  filterOf,
  summaryOf,
} from './bursts.ts';
import {
  type AttackView,
  type FalsePositiveInput,
  MAX_OFFENDERS,
  type OffenderList,
  type OffenderQuery,
  type ReportQuery,
} from './schemas.ts';

export type AttackReportService = ReturnType<typeof createAttackReportService>;

export function createAttackReportService({ store, log }: Context) {
  const { attacks, documents } = store.read;

  async function countIn({ api, type }: AttackRecord, holds: Judge): Promise<number> {
    let found = 0;
    for await (const attack of attacksIn(attacks, { api, type, ...rangeOf({}) }))
      found += Number(holds(attack));
    return found;
  }

  async function mark(actor: string, id: number, false_positive: boolean, isBurst = false) {
    const found = await store.write(async (tx) => {
      const { attack: before, burst } = await find(tx.attacks, id, isBurst);
      const attack = { ...before, false_positive };
      tx.attacks.replace(attack);
      if (burst) await tx.attacks.markAll(filterOf(burst), false_positive);
      return { attack, burst };
    }, ATTACKS);
    const message = false_positive ? 'Attack marked as a false positive' : 'Attack unmarked';
    log.info({ api: found.attack.api, attack: id, burst: isBurst, actor }, message);
    return found;
  }

  /**
   * After a burst is marked, its client may still be on the blocklist for another. In a dry run, `due`
   * attacks are not marked yet, but would be.
   */
  async function stillListed({ api, client_id }: AttackRecord, due: number): Promise<string[]> {
    const [listed] = await attacks.offenders({ api, client_id, ...rangeOf({}) }, 1);
    const left = (listed?.attacks ?? 0) - due;
    return left > 0
      ? [`The client is still an offender, with ${count(left, 'attack')} not marked`]
      : [];
  }

  return {
    mark,

    async offenders(query: OffenderQuery): Promise<OffenderList> {
      await findApi(documents, query.api);
      const { limit = MAX_OFFENDERS + 1 } = query;
      const offenders = await attacks.offenders({ ...query, ...rangeOf(query) }, limit);
      // A blocklist must not be cut short unseen.
      if (offenders.length > MAX_OFFENDERS) {
        throw invalid(
          'from',
          `leaves over ${count(MAX_OFFENDERS, 'client')}; give a later one, or a limit`,
        );
      }
      const items = await mapPaced(offenders, ({ first, last, ...counted }) => ({
        ...counted,
        first_observed_at: formatTime(first),
        last_observed_at: formatTime(last),
      }));
      return { items };
    },

    async list(query: ReportQuery) {
      await findApi(documents, query.api);
      const filter = { ...query, ...rangeOf(query) };
      if (query.group === undefined) {
        return pageOf<AttackRecord, AttackView>(query, {
          read: (page) => attacks.list(filter, page),
          sortKey: [({ observed_at }) => observed_at, ({ id }) => id],
          view: attackView,
        });
      }
      const { items: bursts, next_cursor } = await pageOf<Burst, Burst>(query, {
        read: (page) => attacks.bursts(filter, BURST_GAP_MS, page),
        sortKey: [({ attack }) => attack.observed_at, ({ attack }) => attack.id],
        view: (burst) => burst,
      });
      const items: AttackView[] = [];
      for (const burst of bursts) items.push(burstView(burst, await summaryOf(attacks, burst)));
      return { items, next_cursor };
    },

    async markFalsePositive(
      actor: string,
      id: number,
      input: FalsePositiveInput,
      isDryRun = false,
    ) {
      const { attack, burst } = await (isDryRun
        ? find(attacks, id, input.burst)
        : mark(actor, id, true, input.burst));
      const api = await findApi(documents, attack.api);
      const types = await typesIn(documents);
      const firesNow = judgeOf(api, types, attack.type);
      const summary = burst && (await summaryOf(attacks, burst, firesNow));
      const suggestion =
        summary?.hasAny === false
          ? null
          : suggestionFor(summary?.whole ?? attack, api, types, input);

      const isMarked: Judge = (other) =>
        burst
          ? other.client_id === attack.client_id &&
            other.observed_at >= burst.from &&
            other.observed_at <= burst.to
          : other.id === id;
      const firesAfter =
        suggestion && judgeOf(withEdits(api, types, suggestion), types, attack.type);
      const also_clears = firesAfter
        ? await countIn(
            attack,
            (other) => !isMarked(other) && firesNow(other) && !firesAfter(other),
          )
        : 0;
      const view = burst && summary ? burstView(burst, summary) : attackView(attack);
      return warned({ attack: view, suggestion, also_clears, ...(isDryRun && { dry_run: true }) }, [
        ...warningsOf(suggestion, api, types),
        ...(summary ? await stillListed(attack, summary.unmarked) : []),
      ]);
    },
  };
}

async function find(attacks: Pick<AttackReads, 'find' | 'bursts'>, id: number, isBurst = false) {
  const attack = await attacks.find(id);
  if (attack === undefined) throw new Refusal('not_found', `There is no attack ${id}`);
  return { attack, burst: isBurst ? await burstAround(attacks, attack) : undefined };
}

export async function blocklistOf({ items }: OffenderList): Promise<string> {
  const entries = new Set(await mapPaced(items, ({ client_id }) => blockableOf(client_id)));
  entries.delete(undefined);
  return [...entries, ''].join('\n');
}

/** One mis-click must not blind the service to everyone. */
function warningsOf(
  suggestion: ThresholdInput | null,
  api: Api,
  types: readonly AttackType[],
): string[] {
  if (suggestion === null || suggestion.client_id !== undefined) return [];
  return suggestion.ioc_threshold.flatMap(({ type, variable, tn, tx, enabled }) => {
    const rule = rulesOf(membersOf(api, types, type))('').find(
      ({ spec }) => spec.name === variable,
    );
    const pair = rule?.pair as Pair;
    const [name, was, is] = tn === undefined ? ['Tx', pair.tx, tx] : ['Tn', pair.tn, tn];
    if (enabled !== false && Number(is) <= 2 * was) return [];
    const change =
      enabled === false
        ? `disable variable ${variable}`
        : `more than double ${name} of variable ${variable}, from ${was} to ${is},`;
    return `This would ${change} for all clients; send {"scope": "client"} to change it for this one alone`;
  });
}

type Judge = (attack: AttackRecord) => boolean;

function judgeOf(api: Api, types: readonly AttackType[], type: string): Judge {
  const members = membersOf(api, types, type);
  const rulesFor = rulesOf(members);
  return ({ client_id, values }) => isAttack(rulesFor(client_id), valuesOf(members, values));
}

function suggestionFor(
  { type, client_id, values }: AttackRecord,
  api: Api,
  types: readonly AttackType[],
  { scope, burst }: FalsePositiveInput,
): ThresholdInput | null {
  const members = membersOf(api, types, type);
  const [rules, seen] = [rulesOf(members)(client_id), valuesOf(members, values)];
  const raises = smallestRaise(rules, burst ? withHeadroom(rules, seen) : seen);
  if (raises.length === 0) return null;
  // The API's values would not reach a client that has its own.
  const isOwn =
    scope === 'client' || members.some(({ variable }) => settingOf(variable, client_id));
  return {
    api_name: api.name,
    ...(isOwn && { client_id }),
    mode: 'user',
    ioc_threshold: raises.map(({ tn, tx, ...rest }) => ({
      type,
      ...rest,
      ...(tn !== undefined && { tn: String(tn) }),
      ...(tx !== undefined && { tx: String(tx) }),
    })),
  };
}

function attackView({ id, api, observed_at, created_at, ...facts }: AttackRecord): AttackView {
  return {
    id,
    api_name: api,
    ...facts,
    observed_at: formatTime(observed_at),
    created_at: formatTime(created_at),
  };
}

function burstView({ from, to }: Burst, { whole, attacks }: BurstSummary): AttackView {
  const span = { first_observed_at: formatTime(from), last_observed_at: formatTime(to) };
  return { ...attackView(whole), attacks, ...span };
}
