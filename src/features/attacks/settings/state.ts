import { type Api, newApi } from '../../../domain/attacks/api.ts';
import { refusePast } from '../../../domain/attacks/limits.ts';
import { DEFAULT_SCHEDULE, type Schedule } from '../../../domain/attacks/schedule.ts';
import { type AttackType, BUILT_IN_TYPES, typeOf } from '../../../domain/attacks/types.ts';
import { Refusal } from '../../../domain/shared/refusal.ts';
import { quote } from '../../../domain/shared/wording.ts';
import type { DocumentReads, Transaction } from '../../../store/store.ts';

/** What every attack route starts from, in a write or outside one. */

type Finder = Pick<DocumentReads, 'find'>;

export async function scheduleIn(documents: Finder): Promise<Schedule> {
  return (await documents.find('attack_schedule')) ?? DEFAULT_SCHEDULE;
}

export async function typesIn(documents: Finder): Promise<readonly AttackType[]> {
  const stored = (await documents.find('attack_types')) ?? [];
  const unchanged = BUILT_IN_TYPES.filter(({ type }) => !typeOf(stored, type));
  return [...stored, ...unchanged];
}

export async function findApi(documents: Finder, name: string): Promise<Api> {
  const api = await documents.find('api', name);
  if (api) return api;
  throw new Refusal('not_found', `There is no API ${quote(name)}; GET /api/attack/apis lists them`);
}

/** Starts the digests of an API's receipts, so that its traffic is new again once it is retrained. */
export function receiptStart(api: Api | undefined): string {
  return `${api?.retrainings ?? 0}:`;
}

export async function findOrStartApi(tx: Transaction, name: string): Promise<Api> {
  const api = await tx.documents.find('api', name);
  if (api === undefined) refusePast('apis', await tx.attacks.nextApiNumber(), 'api_name');
  return api ?? newApi(name);
}
