import { givesProbability } from '../scores/calibrators/fit.ts';
import { firstOutOfOrder } from '../shared/cuts.ts';
import { fold } from '../shared/names.ts';
import { invalid } from '../shared/refusal.ts';
import { quote, quoteAll } from '../shared/wording.ts';
import { nextUp } from '../stats/next-up.ts';
import { isUnitScale, type Plan, unitInputsOf } from './decide.ts';

import { type Policy, type SegmentRule, startsOf } from './policy.ts';

export function checkInputs(plan: Plan): void {
  const { inputs } = plan.policy;
  checkNames('inputs', inputs);
  const used = inputs.flatMap(({ weight }, i) => (weight > 0 ? i : []));
  if (used.length === 0) throw invalid('inputs', 'must include one with a positive weight');
  const raw = used.find((i) => !unitInputsOf(plan)[i]);
  if (raw !== undefined && used.length > 1) {
    const needs = 'a calibrator that gives 0 to 1, or "calibrated": true';
    throw invalid(`inputs[${raw}]`, `needs ${needs}, to be fused with other inputs`);
  }
}

/** Half of all traffic ranks above 0.5, however rare threats are, so a rank drowns a probability. */
export function fusionWarnings({ policy, models }: Plan): string[] {
  const used = policy.inputs.flatMap(({ name, weight }, i) =>
    weight > 0 ? { name, method: models[i]?.pooled.method } : [],
  );
  const others = used
    .filter(({ method }) => method && !givesProbability(method))
    .map(({ name }) => name);
  if (others.length === 0 || others.length === used.length) return [];
  return [
    `${quoteAll(others)}: min_max and quantile give no probability, and can outweigh one that they are fused with; calibrate every input with auto`,
  ];
}

/** Refuses a policy that cannot be run, and names the place. */
export function checkPolicy(plan: Plan): void {
  const { policy } = plan;
  const { bands, segments } = policy;
  checkInputs(plan);
  checkNames('bands', bands);
  const missing = bands.findIndex(({ from }, i) => i > 0 && from === undefined);
  if (missing > 0) throw invalid(`bands[${missing}].from`, 'is required');
  checkStarts(policy, undefined, isUnitScale(plan), (i) => `bands[${i}].from`);
  for (const [i, rule] of segments.entries()) {
    checkRule(policy, rule, `segments[${i}]`);
    checkStarts(policy, rule, isUnitScale(plan), () => `segments[${i}].from`);
  }
}

/** Names match columns in any letter case, so they must differ in more than that. */
function checkNames(field: string, items: readonly { readonly name: string }[]): void {
  const names = items.map(({ name }) => fold(name));
  const again = names.findIndex((name, i) => names.indexOf(name) < i);
  if (again >= 0) throw invalid(`${field}[${again}].name`, 'is used twice');
}

function checkRule({ bands }: Policy, { when, from, action }: SegmentRule, place: string): void {
  if (Object.keys(when).length === 0) throw invalid(`${place}.when`, 'must name a segment');
  if (!from && !action) throw invalid(place, 'needs from, or an action');
  const names = bands.map(({ name }) => name);
  const unknown = Object.keys(from ?? {}).find((name) => !names.includes(name));
  if (unknown !== undefined) {
    throw invalid(`${place}.from.${unknown}`, `is not a band; they are ${quoteAll(names)}`);
  }
}

function checkStarts(
  policy: Policy,
  rule: SegmentRule | undefined,
  isUnit: boolean,
  placeOf: (band: number) => string,
): void {
  const starts = startsOf(policy, rule);
  const shown = (i: number): string => `${quote(policy.bands[i]?.name ?? '')} from ${starts[i]}`;
  const index = firstOutOfOrder(starts);
  if (index !== undefined) {
    const fault = `${shown(index + 1)} must start above ${shown(index)}`;
    throw invalid(placeOf(index + 1), `puts the bands out of order: ${fault}`);
  }
  // A cut may be just above 1, which is how a band is made to hold nothing.
  const outside = starts.findIndex((start, i) => i > 0 && (start < 0 || start > nextUp(1)));
  if (isUnit && outside > 0) {
    throw invalid(placeOf(outside), `must be between 0 and 1, as the score is: ${shown(outside)}`);
  }
}
