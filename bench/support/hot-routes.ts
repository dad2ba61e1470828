import { normal, seeded } from '../../src/demo/random.ts';
import { TEMPLATES } from '../../src/domain/policies/templates.ts';
import { call, type Server } from './servers.ts';

export interface Route {
  readonly name?: string;
  readonly path: string;
  readonly bodies?: readonly object[];
  readonly target: number;
}

export const ROUTES: readonly Route[] = [
  { path: '/api/calibration', target: 0.8 },
  { path: '/api/classify', bodies: [{ risk_score: 75 }], target: 0.8 },
  { path: '/api/events', bodies: [{ risk_score: 75 }, { risk_score: 25 }], target: 0.5 },
  {
    // The thresholds soon reach their limit, and then stay.
    path: '/api/feedback',
    bodies: [{ feedback_type: 'false_positive', risk_score: 75 }],
    target: 0.5,
  },
  {
    // These undo each other, so each one also adds a version to the history, and a line to the log.
    name: 'POST /api/feedback, each a new version',
    path: '/api/feedback',
    bodies: [
      { feedback_type: 'false_positive', risk_score: 75 },
      { feedback_type: 'missed_detection', risk_score: 25 },
    ],
    target: 0.5,
  },
  {
    path: '/api/policies/login/decide',
    bodies: [{ scores: { face: 2.5, device: 0.7 } }, { scores: { face: -1, device: 0.4 } }],
    target: 0.5,
  },
];

/** Two inputs, each with a calibrator fitted on synthetic scores. */
export async function addPolicy(server: Server): Promise<void> {
  const random = seeded('http');
  const rows = Array.from({ length: 2000 }, (_, i) => ({
    face: normal(random) + 2 * (i % 2),
    device: (random() + (i % 2) * random()) / 2,
    label: i % 2,
  }));
  await call(server, 'PUT', '/api/datasets/holdout', { rows });
  const methods = { face: 'platt', device: 'isotonic' };
  for (const [name, method] of Object.entries(methods)) {
    await call(server, 'POST', '/api/calibrators', {
      name,
      dataset: 'holdout',
      score: name,
      method,
    });
  }
  const inputs = Object.keys(methods).map((name) => ({ name, calibrator: name }));
  await call(server, 'PUT', '/api/policies/login', {
    inputs,
    bands: TEMPLATES.login_step_up?.bands,
  });
}

export function nameOf({ name, path, bodies }: Route): string {
  return name ?? `${bodies ? 'POST' : 'GET'} ${path}`;
}

/** Synthetic events of the last 30 days. */
export async function addEvents(server: Server, count: number): Promise<void> {
  const now = Date.now();
  for (let first = 0; first < count; first += 10_000) {
    const occurred_at = new Date(now - 30 * 86_400_000 * (1 - first / count)).toISOString();
    const events = Array.from({ length: 10_000 }, (_, i) => ({ risk_score: i % 101, occurred_at }));
    await call(server, 'POST', '/api/events/batch', { events });
  }
}
