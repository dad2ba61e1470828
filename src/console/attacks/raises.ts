import type { AttackEdit } from '../types.ts';
import { type Burst, isSameBurst } from './bursts.ts';
import {
  entryOf,
  type Pair,
  type Place,
  readSetting,
  readThresholds,
  settingIn,
} from './settings.ts';

/**
 * The service does not know which burst a raise was for, so the tab keeps a list, oldest first. It
 * lets one raise be undone without touching any change that came after it.
 */

export interface Raise extends Place {
  readonly burst: Burst;
  /** Absent where no user had set anything. */
  readonly before?: Pair;
  /** What the raise is known to leave there. */
  readonly after: Partial<Pair>;
}

/** What an edit is about to do. */
export async function raisesIn(edit: AttackEdit, burst: Burst): Promise<Raise[]> {
  const client_id = edit.client_id?.toString();
  const state = await readThresholds(burst.api_name, client_id);
  return edit.ioc_threshold.map(({ type, variable, ...values }) => {
    const place = { client_id, type, variable };
    const { user, system } = state.threshold.find((one) => one.type === type) ?? {};
    // A raise of Tx alone keeps the Tn that is in force.
    const tn = values.tx && (entryOf(user, variable) ?? entryOf(system, variable))?.tn;
    const after = { tn, ...values } as Partial<Pair>;
    return { ...place, burst, before: settingIn(state, place), after };
  });
}

const keyOf = ({ client_id, type, variable }: Place) => JSON.stringify([client_id, type, variable]);

function isLeftBy({ after }: Raise, setting: Pair | undefined): boolean {
  if (setting === undefined) return false;
  const { tn = setting.tn, tx = setting.tx, enabled } = after;
  return tn === setting.tn && tx === setting.tx && enabled === setting.enabled;
}

/**
 * How to undo a burst's raises. Say that one took Tn from 20 to 36, and another's from 36 to 48.
 * Undoing the first changes nothing, but undoing the second then leads back to 20.
 */
export async function undoingOf(raises: readonly Raise[], burst: Burst) {
  const kept: Raise[] = [];
  const undone = new Map<string, Raise>();
  let isOvertaken = false;
  for (const raise of raises.toReversed()) {
    if (!isSameBurst(raise.burst, burst)) {
      kept.unshift(raise);
      continue;
    }
    const key = keyOf(raise);
    const next = kept.findIndex((one) => keyOf(one) === key);
    const [later, own] = [kept[next], undone.get(key)];
    const now = own ? own.before : await readSetting(burst.api_name, raise);
    if (later && isLeftBy(raise, later.before)) kept[next] = { ...later, before: raise.before };
    if (isLeftBy(raise, now)) undone.set(key, raise);
    else isOvertaken ||= now !== undefined && JSON.stringify(now) !== JSON.stringify(raise.before);
  }
  return { kept, undone: [...undone.values()], isOvertaken };
}

/** The edit that puts back what was there before. */
export function reversalOf({ burst, client_id, type, variable, before }: Raise): AttackEdit {
  return {
    api_name: burst.api_name,
    client_id,
    mode: before ? 'user' : 'system',
    ioc_threshold: [{ type, variable, ...(before && { enabled: true, ...before }) }],
  };
}
