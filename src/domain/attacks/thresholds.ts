import { bandOf, clamp } from '../shared/cuts.ts';
import { invalid } from '../shared/refusal.ts';
import { nextUp } from '../stats/next-up.ts';
import type { VariableSpec } from './types.ts';

/** The normal and the extreme threshold. `tx` is kept, unused, for a variable that has none. */
export interface Pair {
  readonly tn: number;
  readonly tx: number;
}

/** What a user has set. What it leaves out comes from the level beneath. */
export interface Setting {
  readonly pair?: Pair;
  readonly enabled?: boolean;
}

/** A variable of one API. */
export interface Variable {
  readonly type: string;
  readonly name: string;
  readonly system?: Pair;
  readonly user?: Setting;
  readonly clients: readonly (readonly [client: string, setting: Setting])[];
}

/** What an observation is held against. */
export interface InForce {
  readonly spec: VariableSpec;
  readonly pair: Pair | undefined;
  readonly enabled: boolean;
  /** Tn and Tx as ordered cuts, each moved up by the least step, since "above" leaves them out. */
  readonly cuts: readonly number[];
}

export const MIN_GAP = 1;

/** Keeps six decimals, so that 2.3 − 1.3 is a gap of 1. */
export function tidy(value: number): number {
  return Number(value.toFixed(6));
}

/** Moves Tn, and Tx with it. */
export function movedTo(tn: number, pair: Pair | undefined): Pair {
  return { tn, tx: tidy(tn + (pair ? pair.tx - pair.tn : MIN_GAP)) };
}

export function learnable(tn: number, { min, max, floor }: VariableSpec): number {
  return clamp(Math.max(tn, floor), min, max);
}

/** The range may have changed since Tn was learned. */
export function systemPair({ system }: Variable, spec: VariableSpec): Pair | undefined {
  return system && movedTo(learnable(system.tn, spec), system);
}

export function settingOf(variable: Variable, client: string | undefined): Setting | undefined {
  return client === undefined ? variable.user : variable.clients.find(([id]) => id === client)?.[1];
}

/** A client's values come first, then the user's, then the system's. */
export function inForce(variable: Variable, spec: VariableSpec, client?: string): InForce {
  const system = systemPair(variable, spec);
  const { pair = system, enabled = true } = { ...variable.user, ...settingOf(variable, client) };
  const cuts = pair && enabled ? [pair.tn, ...(spec.has_tx ? [pair.tx] : [])] : [];
  return { spec, pair, enabled, cuts: cuts.map(nextUp) };
}

/** The thresholds as callers see them: null where there is none. */
export function shownPair({
  spec,
  pair,
}: Pick<InForce, 'spec' | 'pair'>): Record<keyof Pair, number | null> {
  return { tn: pair?.tn ?? null, tx: pair && spec.has_tx ? pair.tx : null };
}

/** In the order of a type's variables. An observation may leave some out. */
export type Values = readonly (number | undefined)[];

export function valuesOf(
  rules: readonly { readonly spec: VariableSpec }[],
  named: Readonly<Record<string, number>>,
): Values {
  return rules.map(({ spec: { name } }) => (Object.hasOwn(named, name) ? named[name] : undefined));
}

/** A name that was sent once by mistake must not keep the others from all being above their Tn. */
export function isStray({ spec, pair, enabled }: InForce, value: number | undefined): boolean {
  return value === undefined && pair === undefined && enabled && !spec.declared;
}

/** Whether one variable is above its Tx, or all are above their Tn. */
export function isAttack(rules: readonly InForce[], values: Values): boolean {
  let areAllAbove = true;
  for (let i = 0; i < rules.length; i++) {
    const rule = rules[i] as InForce;
    const band = bandOf(rule.cuts, values[i] ?? 0);
    if (band === 2) return true;
    if (band === 0 && !isStray(rule, values[i])) areAllAbove = false;
  }
  return areAllAbove;
}

/** Names each variable that is above a threshold, as in `varA (Tn), varB (Tx)`. */
export function attackCode(rules: readonly InForce[], values: Values): string {
  const parts = rules.flatMap(({ spec, cuts }, i) => {
    const band = bandOf(cuts, values[i] ?? 0);
    return band === 0 ? [] : `var${spec.name} (${band === 1 ? 'Tn' : 'Tx'})`;
  });
  return parts.join(', ');
}

export interface Edit {
  readonly mode: 'user' | 'system';
  readonly client?: string;
  readonly tn?: number;
  readonly tx?: number;
  readonly enabled?: boolean;
}

/** A variable after a user's edit. Mode `system` drops the setting first, and takes no values. */
export function edited(variable: Variable, spec: VariableSpec, edit: Edit): Variable {
  const { mode, client } = edit;
  const kept = mode === 'user' ? settingOf(variable, client) : undefined;
  const hasValues = mode === 'user' && (edit.tn !== undefined || edit.tx !== undefined);
  const pair = hasValues ? editedPair(inForce(variable, spec, client), edit) : kept?.pair;
  const enabled = edit.enabled ?? kept?.enabled;
  // Enabled is the default, and needs stating only for a client whose API has it disabled.
  const isStated = enabled === false || (enabled && client && variable.user?.enabled === false);
  const setting = { ...(pair && { pair }), ...(isStated && { enabled }) };
  const isSet = pair !== undefined || isStated;

  if (client === undefined) return { ...variable, user: isSet ? setting : undefined };
  const others = variable.clients.filter(([id]) => id !== client);
  return { ...variable, clients: isSet ? [...others, [client, setting]] : others };
}

function editedPair({ spec, pair }: InForce, edit: Edit): Pair {
  if (edit.tx !== undefined && !spec.has_tx) {
    throw invalid('tx', `cannot be set, since variable ${spec.name} has no Tx`);
  }
  for (const field of ['tn', 'tx'] as const) {
    const value = edit[field] ?? spec.min;
    if (value < spec.min || value > spec.max) {
      throw invalid(field, `must be from ${spec.min} to ${spec.max}`);
    }
  }
  const tn = edit.tn === undefined ? pair?.tn : tidy(edit.tn);
  if (tn === undefined) throw invalid('tn', 'must be given with tx, since there is no Tn yet');
  if (edit.tx === undefined) return movedTo(tn, pair);

  const tx = tidy(edit.tx);
  if (tidy(tx - tn) < MIN_GAP) throw invalid('tx', `must be at least ${MIN_GAP} above Tn, ${tn}`);
  return { tn, tx };
}
