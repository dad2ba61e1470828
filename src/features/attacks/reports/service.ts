import { setImmediate as nextTurn } from 'node:timers/promises';
import { type Api, membersOf, rulesOf } from '../../../domain/attacks/api.ts';
import { smallestRaise } from '../../../domain/attacks/suggest.ts';
import { isAttack, settingOf, valuesOf } from '../../../domain/attacks/thresholds.ts';
import type { AttackType } from '../../../domain/attacks/types.ts';
import { Refusal } from '../../../domain/shared/refusal.ts';
import { formatTime } from '../../../domain/shared/time.ts';
import type { AttackRecord } from '../../../store/store.ts';
import type { Context } from '../../shared/context.ts';
import { pageOf } from '../../shared/paging.ts';
import { rangeOf } from '../../shared/selection.ts';
import { findApi, typesIn } from '../settings/state.ts';
import { withEdits } from '../tn-tx/edit.ts';
import type { ThresholdInput } from '../tn-tx/schemas.ts';
import type { AttackView, FalsePositiveInput, ReportQuery } from './schemas.ts';

/** `also_clears` looks at this many of the type's latest attacks. */
const MAX_COUNTED = 100_000;
const PAGE = 1000;

export type AttackReportService = ReturnType<typeof createAttackReportService>;

export function createAttackReportService({ store, log }: Context) {
  const { attacks, documents } = store.read;

  async function countOthers({ id, api, type }: AttackRecord, holds: Judge): Promise<number> {
    let count = 0;
    let after: number[] | undefined;
    for (let seen = 0; seen < MAX_COUNTED; seen += PAGE) {
      const page = await attacks.list({ api, type, ...rangeOf({}) }, { limit: PAGE, after });
      count += page.filter((other) => other.id !== id && holds(other)).length;
      const last = page[PAGE - 1];
      if (last === undefined) break;
      after = [last.observed_at, last.id];
      await nextTurn();
    }
    return count;
  }

  return {
    async list(query: ReportQuery) {
      await findApi(documents, query.api);
      return pageOf<AttackRecord, AttackView>(query, {
        read: (page) => attacks.list({ ...query, ...rangeOf(query) }, page),
        sortKey: [({ observed_at }) => observed_at, ({ id }) => id],
        view: attackView,
      });
    },

    async markFalsePositive(actor: string, id: number, { scope }: FalsePositiveInput) {
      const attack = await store.write((tx) => tx.attacks.markFalsePositive(id));
      if (attack === undefined) throw new Refusal('not_found', `There is no attack ${id}`);
      log.info({ api: attack.api, attack: id, actor }, 'Attack marked as a false positive');

      const api = await findApi(documents, attack.api);
      const types = await typesIn(documents);
      const suggestion = suggestionFor(attack, api, types, scope);
      const firesNow = judgeOf(api, types, attack.type);
      const firesAfter =
        suggestion && judgeOf(withEdits(api, types, suggestion), types, attack.type);
      const also_clears = firesAfter
        ? await countOthers(attack, (other) => firesNow(other) && !firesAfter(other))
        : 0;
      return { attack: attackView(attack), suggestion, also_clears };
    },
  };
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
