import { expect } from 'vitest';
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
export const sendLog = (api, log) => ask(api, '/api/attack/traffic?api=shop', log);
