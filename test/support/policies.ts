import { expect } from 'vitest';
import { ask } from './datasets.ts';

export const BANDS = [
  { name: 'high_risk', from: 0, action: 'reject' },
  { name: 'uncertain', from: 0.55, action: 'retry' },
  { name: 'confident', from: 0.85, action: 'accept' },
];

/** For a score that indicates a threat. */
export const RISK_BANDS = [
  { name: 'clean', from: 0, action: 'accept' },
  { name: 'unsure', from: 0.3, action: 'review' },
  { name: 'spoof', from: 0.7, action: 'reject' },
];

export const SIMPLE = { inputs: [{ name: 'face', calibrated: true }], bands: BANDS };

export const FULL = {
  ...SIMPLE,
  quality_gate: { min: 0.4, action: 'retry' },
  max_retries: 1,
  on_retries_exhausted: 'step_up',
  on_missing_input: 'review',
  flags: { known: 'accept', injection: 'reject' },
  segments: [
    { when: { platform: 'web' }, from: { confident: 0.9 } },
    { when: { device_class: ['rooted', 'emulator'] }, action: 'review' },
  ],
};

export async function putPolicy(api, policy, path = 'p') {
  const answer = await api.put(`/api/policies/${path}`, policy);
  expect(answer.status, answer.body.detail).toBe(200);
  return answer.body;
}

export const onPolicy = (api, route, body) => ask(api, `/api/policies/p/${route}`, body);
export const decide = (api, face, more = {}) =>
  onPolicy(api, 'decide', { scores: { face }, ...more });
