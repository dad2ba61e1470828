import { expect } from 'vitest';
import { logLine } from '../../bench/support/access-log.ts';
import { ask } from './datasets.ts';

export const HOUR = 3_600_000;
export const START = Date.parse('2025-03-01T00:00:00Z');
export const at = (hours) => new Date(START + Math.round(hours * HOUR)).toISOString();

export const seen = (hours, values, client_id = 'c', type = 't') => ({
  type,
  client_id,
  values,
  observed_at: at(hours),
});

export const observe = async (api, observations, api_name = 'shop') =>
  (await ask(api, '/api/attack/observations', { api_name, observations })).results;

/** A day of constant values, and one observation that ends the training. */
export const train = (api, values, api_name = 'shop') =>
  observe(
    api,
    Array.from({ length: 121 }, (_, i) => seen(i / 5, values, `c${i % 30}`)),
    api_name,
  );

export const setThresholds = (api, entries, more = {}) =>
  api.put('/api/attack/threshold', {
    api_name: 'shop',
    mode: 'user',
    ioc_threshold: [entries].flat().map((entry) => ({ type: 't', variable: 'A', ...entry })),
    ...more,
  });

export async function stateOf(api, query = '') {
  const answer = await api.get(`/api/attack/threshold?api=shop${query}`);
  expect(answer.status, answer.body.detail).toBe(200);
  return answer.body;
}

export const thresholdsOf = async (api, type = 't', query = '') =>
  (await stateOf(api, query)).threshold.find((one) => one.type === type);

export const report = (api, query = '') =>
  api.list(`/api/attack/report?api=shop&limit=1000${query}`);
export const sendLog = (api, log, query = '') =>
  ask(api, `/api/attack/traffic?api=shop${query}`, log);

/** One client's requests, in one minute. */
export const burst = (client, hours, count, more = {}) =>
  Array.from({ length: count }, (_, i) =>
    logLine({ client, time: START + hours * HOUR + (i * 60_000) / count, ...more }),
  ).join('');

/** After these, a client may make 20 requests a minute (Tn) and 27 is extreme (Tx). */
export const QUIET_DAYS = Array.from({ length: 480 }, (_, i) =>
  burst(`10.0.0.${i % 40}`, i / 10, 1),
).join('');

/** Has every client's every minute reported as a flood. */
export const reportAll = (api) => setThresholds(api, { type: 'flooding_attack', tn: 0 });
