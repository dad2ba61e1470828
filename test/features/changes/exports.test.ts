import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { get } from 'node:http';
import { expect, test } from 'vitest';
import { startApp } from '../../support/app.ts';
import { upTo } from '../../support/changes.ts';
import { tempDatabase } from '../../support/databases.ts';
import { ask, fit, upload } from '../../support/datasets.ts';
import { useEverything } from '../../support/everything.ts';
import { startProcess } from '../../support/process.ts';

/** Read by Python's csv module, which is not ours. */
const READ = `import csv, io, json, sys
print(json.dumps(list(csv.reader(io.TextIOWrapper(sys.stdin.buffer, 'utf-8', newline=''), strict=True))))`;

async function exported(api, path) {
  const { status, headers, body } = await api.get(
    `/api/${path}${path.includes('?') ? '&' : '?'}format=csv`,
  );
  expect([status, headers['content-type']]).toEqual([200, 'text/csv; charset=utf-8']);
  const [names, ...rows] = JSON.parse(execFileSync('python3', ['-c', READ], { input: body }));
  expect(new Set(names.map((name) => name.toLowerCase())).size).toBe(names.length);
  expect(rows.filter((row) => row.length !== names.length)).toEqual([]);
  return {
    body,
    names,
    rows: rows.map((row) => Object.fromEntries(names.map((name, i) => [name, row[i]]))),
  };
}

test('each list gives as many rows as it has items', async () => {
  const api = await startApp();
  await useEverything(api);
  for (const [path, last] of Object.entries({
    'events?camera_id=porch%27s': {
      event_id: 'a',
      camera_id: "porch's",
      label: '0',
      notes: 'a\\b\n"c"',
    },
    events: { event_id: 'B', risk_score: '5e-324', label: '' },
    feedback: { feedback_type: 'false_positive', 'adjustment.before.low_threshold': '30' },
    'calibration/history': {
      cause: 'created',
      'before.low_threshold': '',
      'after.decay_factor': '0.1',
    },
    'calibration/segments/gate/history': {
      'after.medium_threshold': '80',
      'after.source': 'manual',
    },
    'policies/p/decisions': { face: '0.9', platform: 'web', label: '0' },
    'policies/p/history': { 'after.version': '1' },
    'calibrators/c/history': { 'after.version': '1' },
    'attack/report?api=shop': { client_id: 'c', 'values.A': '99' },
    'attack/history?api=shop': { after: expect.stringContaining('"tn"') },
  })) {
    const { rows } = await exported(api, path);
    expect(rows.length, path).toBe((await api.list(`/api/${path}`)).length);
    expect(rows.at(-1), path).toMatchObject(last);
  }
  expect(await exported(api, 'events?user_id=none')).toMatchObject({
    names: expect.arrayContaining(['event_id', 'camera_id']),
    rows: [],
  });
  expect((await api.get('/api/policies/none/decisions?format=csv')).status).toBe(404);
});

test('text that a spreadsheet would run stays text, and a name cannot pass for a column', async () => {
  const api = await startApp();
  const cells = {
    '=1+1': "'=1+1",
    '+1': "'+1",
    '-1+A1': "'-1+A1",
    '@SUM(A1)': "'@SUM(A1)",
    ' =A1': "' =A1",
    '\t1': "'\t1",
    '＝A1': "'＝A1",
    'a;=A1': "a;'=A1",
    '-12.5': '-12.5',
    'a,"b"\r\n=c': 'a,"b"\r\n=c',
  };
  const segment = { Label: 'x', '=evil': 'y', site: 'a', SITE: 'b' };
  const events = Object.keys(cells).map((event_id) => ({ event_id, risk_score: 1, segment }));
  await ask(api, '/api/events/batch', { events });
  const { rows } = await exported(api, 'events');
  expect(rows.map(({ event_id }) => event_id).reverse()).toEqual(Object.values(cells));
  expect(rows[0]).toMatchObject({ label: '', 'segment.Label': 'x', "'=evil": 'y' });
});

test('an export has every row, and one of events with feedback is a dataset', async () => {
  const api = await startApp();
  await ask(api, '/api/events', { risk_score: 5, segment: { old: 'yes' } });
  const feedback = upTo(1600).map((i) => ({
    feedback_type: i % 4 ? 'false_positive' : 'missed_detection',
    event_id: i,
    risk_score: (i % 50) + (i % 4 ? 0 : 30),
    camera_id: `camera-${i % 3}`,
    notes: i % 7 ? undefined : 'two\nlines; "one", cell',
  }));
  await ask(api, '/api/feedback/batch', { feedback });
  const { rows } = await exported(api, 'events');
  expect(rows.slice(0, -1).map(({ event_id }) => Number(event_id))).toEqual(upTo(1600).reverse());
  expect(rows.at(-1).segment).toBe('{"old":"yes"}');
  expect((await exported(api, 'events?limit=3')).rows).toHaveLength(3);

  for (const [name, path] of Object.entries({ a: 'events?has_feedback=true', b: 'feedback' })) {
    expect(await upload(api, name, (await exported(api, path)).body)).toMatchObject({
      rows: 1600,
      positives: 400,
      warnings: [],
    });
    await fit(api, {
      name,
      dataset: name,
      score: 'risk_score',
      method: 'platt',
      segment_by: 'camera_id',
    });
  }
});

test.each([
  ['its calibration is deleted', (api) => api.delete('/api/calibrations/default'), null],
  ['the service stops', (api) => api.child.kill('SIGTERM') && api.exited, 0],
])('an export is cut, and so cannot pass for whole, when %s', async (_, interrupt, exitCode) => {
  const api = await startProcess({ DATABASE_URL: await tempDatabase() });
  const events = Array(4000).fill({ risk_score: 1, note: 'x'.repeat(4000) });
  for (let i = 0; i < 2; i++) await ask(api, '/api/events/batch', { events });
  const [response] = await once(get(`${api.url}/api/events?format=csv`), 'response');
  await interrupt(api);
  await expect(response.toArray()).rejects.toThrow('aborted');
  expect(api.child.exitCode).toBe(exitCode);
});
