import { get, url } from '../data/api.ts';
import { refresh } from '../data/refresh.ts';
import type { AttackThresholds } from '../types.ts';

/** The thresholds that users have set. They have no ETag, so each change looks at them first. */

export type Pair = AttackThresholds['threshold'][number]['system'][string];

/** One variable, for one client or else for all. */
export interface Place {
  readonly client_id?: string;
  readonly type: string;
  readonly variable: string;
}

/** A variable may be named `constructor`. */
export function entryOf<T>(table: Record<string, T> | undefined, name: string): T | undefined {
  return table && Object.hasOwn(table, name) ? table[name] : undefined;
}

export function settingIn(state: AttackThresholds, { type, variable }: Place): Pair | undefined {
  const tables = state.threshold.find((one) => one.type === type);
  return entryOf(tables?.[state.client_id ? 'client' : 'user'], variable);
}

export function readThresholds(api: string, client_id?: string): Promise<AttackThresholds> {
  return get(url('attack/threshold', { api, client_id }));
}

export async function readSetting(api: string, place: Place): Promise<Pair | undefined> {
  return settingIn(await readThresholds(api, place.client_id), place);
}

/** Stops a change that was meant for something other than what is there now. */
export async function expectSame(seen: unknown, now: unknown): Promise<void> {
  if (JSON.stringify(seen) === JSON.stringify(now)) return;
  await refresh();
  throw new Error('Not done: this has been changed meanwhile. Look at it again, and repeat.');
}
