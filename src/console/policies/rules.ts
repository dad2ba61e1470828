import type { Template } from '../types.ts';
import { pairs, precise, words } from '../ui/format.ts';

/** A policy in words. */

export type Rules = Omit<Template, 'needs_tuning'>;

export function bandsOf({ bands }: Rules): string {
  return bands
    .map(({ action, from }, i) =>
      i === 0 ? words(action) : `${words(action)} from ${precise(from)}`,
    )
    .join(', ');
}

export function gateOf({ quality_gate: gate }: Rules): string {
  if (!gate) return 'No quality gate';
  const { min, action = 'retry', on_missing } = gate;
  const missing = on_missing ? words(on_missing) : 'the gate is skipped';
  return `Quality below ${precise(min)}: ${words(action)}. No quality given: ${missing}`;
}

/** What decides besides the bands, in the order in which it applies. */
export function otherRulesOf(policy: Rules): string[] {
  const { flags = {}, segments = [], max_retries } = policy;
  const { on_missing_input = 'review', on_retries_exhausted = 'step_up' } = policy;
  return [
    ...Object.entries(flags).map(([flag, action]) => `Flag ${flag}: ${words(action)}`),
    `A missing score: ${words(on_missing_input)}`,
    gateOf(policy),
    ...segments.map(
      ({ when, from = {}, action }) =>
        `Where ${pairs(when)}, ${action ? words(action) : `bands start at ${pairs(from)}`}`,
    ),
    ...(max_retries === undefined
      ? []
      : [`Retries: ${max_retries}, then ${words(on_retries_exhausted)}`]),
  ];
}
