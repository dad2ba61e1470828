import { startApp } from './app.ts';

export const LEARNING = '/api/calibration/learning';

export async function startLearning(settings, parts = {}) {
  const api = await startApp({}, parts);
  await api.patch(LEARNING, settings);
  return api;
}

/** Where the evidence strategy is steering, as a feedback that is then undone reports it. */
export async function goalOf(api, query = '?') {
  let reason = '';
  // The first withdrawal makes the second feedback work the targets out anew.
  for (let round = 0; round < 2; round++) {
    const { body } = await api.post(`/api/feedback${query}`, {
      feedback_type: 'correct',
      risk_score: 0,
    });
    await api.delete(`/api/feedback/event/${body.event_id}${query}&undo=true`);
    ({ reason } = body.adjustment);
  }
  return /points to (\S+),/.exec(reason)[1].split('/').map(Number);
}
