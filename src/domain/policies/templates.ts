import type { Policy } from './policy.ts';

/** Starting points for a model whose score is the probability of a genuine, live person. */
function template(description: string, cuts: [number, number], more: Partial<Policy> = {}): Policy {
  return {
    description: `${description}. A starting point: tune it on your own data`,
    inputs: [{ name: 'score', calibrated: true, weight: 1 }],
    fusion: 'weighted_mean',
    bands: [
      { name: 'high_risk', from: 0, action: 'reject' },
      { name: 'uncertain', from: cuts[0], action: 'retry' },
      { name: 'confident', from: cuts[1], action: 'accept' },
    ],
    quality_gate: { min: 0.4, action: 'retry', on_missing: 'retry' },
    max_retries: 1,
    on_retries_exhausted: 'step_up',
    on_missing_input: 'step_up',
    flags: { injection: 'reject' },
    segments: [],
    ...more,
  };
}

export const TEMPLATES: Readonly<Record<string, Policy>> = {
  account_opening: template('A little strict', [0.6, 0.9], { max_retries: 2 }),
  login_step_up: template('Balanced', [0.55, 0.85]),
  high_value_transaction: template('Strict', [0.7, 0.95]),
  account_recovery: template('Strict, and falls back on review', [0.7, 0.95], {
    on_retries_exhausted: 'review',
    on_missing_input: 'review',
  }),
};
