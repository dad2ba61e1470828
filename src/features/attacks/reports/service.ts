import { setImmediate as nextTurn } from 'node:timers/promises';
import { type Api, membersOf, rulesOf } from '../../../domain/attacks/api.ts';
import { smallestRaise } from '../../../domain/attacks/suggest.ts';
import { isAttack, type Pair, settingOf, valuesOf } from '../../../domain/attacks/thresholds.ts';
import type { AttackType } from '../../../domain/attacks/types.ts';
import { invalid, Refusal } from '../../../domain/shared/refusal.ts';
import { formatTime } from '../../../domain/shared/time.ts';
import { count } from '../../../domain/shared/wording.ts';
import { blockableOf } from '../../../ingest/addresses.ts';
import { mapPaced } from '../../../pace.ts';
import type { AttackRecord } from '../../../store/store.ts';
import type { Context } from '../../shared/context.ts';
import { pageOf } from '../../shared/paging.ts';
import { warned } from '../../shared/schemas.ts';
import { rangeOf } from '../../shared/selection.ts';
import { findApi, typesIn } from '../settings/state.ts';
import { withEdits } from '../tn-tx/edit.ts';
import type { ThresholdInput } from '../tn-tx/schemas.ts';
import {
  type AttackView,
  type FalsePositiveInput,
  MAX_OFFENDERS,
  type OffenderList,
  type OffenderQuery,
  type ReportQuery,
} from './schemas.ts';

/** `also_clears` looks at this many of the type's latest attacks. */
const MAX_COUNTED = 100_000;
const PAGE = 1000;

export type AttackReportService = ReturnType<typeof createAttackReportService>;

export function createAttackReportService({ store, log }: Context) {
  const { attacks, documents } = store.read;

  async function countOthers({ id, api, type }: AttackRecord, holds: Judge): Promise<number> {
    let others = 0;
    let after: number[] | undefined;
    for (let seen = 0; seen < MAX_COUNTED; seen += PAGE) {
      const page = await attacks.list({ api, type, ...rangeOf({}) }, { limit: PAGE, after });
      others += page.filter((other) => other.id !== id && holds(other)).length;
      const last = page[PAGE - 1];
      if (last === undefined) break;
      after = [last.observed_at, last.id];
      await nextTurn();
    }
    return others;
  }

  async function mark(actor: string, id: number, false_positive: boolean): Promise<AttackRecord> {
    const attack = await store.write(async (tx) => {
      const before = await tx.attacks.find(id);
      if (before === undefined) throw new Refusal('not_found', `There is no attack ${id}`);
      tx.attacks.replace({ ...before, false_positive });
      return { ...before, false_positive };
    });
    const message = false_positive ? 'Attack marked as a false positive' : 'Attack unmarked';
    log.info({ api: attack.api, attack: id, actor }, message);
    return attack;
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
      return pageOf<AttackRecord, AttackView>(query, {
        read: (page) => attacks.list({ ...query, ...rangeOf(query) }, page),
        sortKey: [({ observed_at }) => observed_at, ({ id }) => id],
        view: attackView,
      });
    },

    async markFalsePositive(actor: string, id: number, { scope }: FalsePositiveInput) {
      const attack = await mark(actor, id, true);
      const api = await findApi(documents, attack.api);
      const types = await typesIn(documents);
      const suggestion = suggestionFor(attack, api, types, scope);
      const firesNow = judgeOf(api, types, attack.type);
      const firesAfter =
        suggestion && judgeOf(withEdits(api, types, suggestion), types, attack.type);
      const also_clears = firesAfter
        ? await countOthers(attack, (other) => firesNow(other) && !firesAfter(other))
        : 0;
      const warnings = warningsOf(suggestion, api, types);
      return warned({ attack: attackView(attack), suggestion, also_clears }, warnings);
    },
  };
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
  scope: FalsePositiveInput['scope'],
): ThresholdInput | null {
  const members = membersOf(api, types, type);
  const raises = smallestRaise(rulesOf(members)(client_id), valuesOf(members, values));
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
