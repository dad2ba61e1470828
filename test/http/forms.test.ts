import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { startApp } from '../support/app.ts';
import { falsePositive, miss } from '../support/client.ts';
import { ask, expectRefusal, fit, forecasts, upload } from '../support/datasets.ts';
import { decide, putPolicy, SIMPLE } from '../support/policies.ts';

describe('times', () => {
  test('are read in the forms that programs print, in bodies and in query strings', async () => {
    const api = await startApp();
    for (const [occurred_at, ms = '000'] of [
      [1769851800],
      ['1769851800'],
      [1769851800000],
      ['1769851800000'],
      [1769851800.29, '290'],
      ['1769851800.123999', '123'],
      [1769851800123.5, '123'],
      ['2026-01-31T10:30:00+0100'],
      ['2026-01-31 10:30:00+01'],
      ['2026-01-31T09:30Z'],
      ['2026-01-31 04:00-05:30'],
      ['20260131T093000Z'],
      ['2026-01-31 09:30:00 UTC'],
      ['2026-01-31 10:30:00,5 +0100 CET', '500'],
      ['2026-01-31T10:30+01:00[Europe/Berlin]'],
    ]) {
      const { event_id, ...event } = await ask(api, '/api/events', { risk_score: 1, occurred_at });
      expect(event.occurred_at, occurred_at).toBe(`2026-01-31T09:30:00.${ms}Z`);
      const listed = await api.list(
        `/api/events?from=${occurred_at}&to=${encodeURIComponent(occurred_at)}`,
      );
      expect(listed[0].event_id, occurred_at).toBe(event_id);
    }
  });

  test('are refused, with the remedy, where they have no zone or two meanings', async () => {
    const api = await startApp();
    for (const occurred_at of [
      '2026-01-31 09:30',
      '2026-01-31T09:30:00',
      '2026-01-31 09:30 CET',
      '2026-01-31 09:30 PM',
      '2026-01-31 09:30 15',
      '2026-02-30T09:30Z',
      '01/02/2026 09:30Z',
      0,
      2026,
      46053.4,
      20260131,
      202601310930,
      20260131093000,
      1769851800000000,
      -1769851800,
      true,
    ]) {
      expectRefusal(
        await api.post('/api/events', { risk_score: 1, occurred_at }),
        422,
        /^occurred_at must be .*add Z for UTC/,
      );
    }
  });

  test('are read by decisions, observations and reports too', async () => {
    const api = await startApp();
    await putPolicy(api, SIMPLE);
    expect((await decide(api, 0.9, { occurred_at: 1769851800 })).occurred_at).toBe(
      '2026-01-31T09:30:00.000Z',
    );
    expect(
      (await api.get('/api/monitoring/rates?policy=p&from=1769851800&to=2026-01-31 12:00Z')).body
        .count,
    ).toBe(1);
    await ask(api, '/api/attack/observations?api=shop', [
      { type: 't', client_id: 1, values: { A: 1 }, observed_at: 1769851800 },
    ]);
    expect(JSON.stringify((await api.get('/api/attack/threshold?api=shop')).body)).toContain(
      '2026-01-31T09:30:00.000Z',
    );
  });
});

test('fixed words are read in any letter case, and answered in lower case', async () => {
  const api = await startApp();
  const feedback = { feedback_type: 'Wrong_Severity', risk_score: 70, expected_level: 'Medium' };
  expect(await ask(api, '/api/feedback', feedback)).toMatchObject({
    feedback_type: 'wrong_severity',
    expected_level: 'medium',
  });
  await ask(api, '/api/feedback', { feedback_type: 'FALSE_POSITIVE', risk_score: 10 });
  expect(await api.list('/api/feedback?feedback_type=False_Positive')).toHaveLength(1);
  expect(await api.list('/api/events?level=HIGH')).toHaveLength(1);
  expect((await api.patch('/api/calibration/learning', { strategy: 'OFF' })).body.strategy).toBe(
    'off',
  );
  await upload(api, 'd', forecasts('case', 200));
  expect(
    (await fit(api, { name: 'c', dataset: 'd', score: 'score', method: 'Platt' })).method,
  ).toBe('platt');
  await putPolicy(api, {
    ...SIMPLE,
    bands: SIMPLE.bands.map((band) => ({ ...band, action: band.action.toUpperCase() })),
  });
  const { action } = await decide(api, 0.99);
  expect(await api.list(`/api/policies/p/decisions?action=${action.toUpperCase()}`)).toHaveLength(
    1,
  );
});

test('events are listed by alert, and by several levels', async () => {
  const api = await startApp();
  await ask(
    api,
    '/api/events/batch',
    [10, 40, 70, 90].map((risk_score) => ({ risk_score })),
  );
  for (const [query, scores] of [
    ['alert=true', [90, 70]],
    ['alert=false', [40, 10]],
    ['level=low&level=Critical', [90, 10]],
    ['level=low,high', [70, 10]],
    ['level=low,high&alert=true', [70]],
    ['level=low&alert=true', []],
  ]) {
    expect(
      (await api.list(`/api/events?${query}&limit=1`)).map(({ risk_score }) => risk_score),
      query,
    ).toEqual(scores);
  }
  expectRefusal(await api.get('/api/events?level=low,huge'), 422, /one or more of low, medium/);
});

describe('a batch', () => {
  const EVENTS = [12.5, 70, 99].map((risk_score, event_id) => ({
    event_id,
    risk_score,
    metadata: { note: '}\n{"', list: [1] },
  }));
  const LINES = EVENTS.map((event) => `${JSON.stringify(event)}\n`).join('');

  test('is the same as JSON Lines, as a bare array, and gzipped', async () => {
    const api = await startApp();
    const expected = await ask(api, '/api/events/batch', { events: EVENTS });
    for (const [body, headers] of [
      [EVENTS],
      [LINES, { 'content-type': 'application/x-ndjson' }],
      [`\ufeff${LINES.replaceAll('\n', '\r\n\r\n')}`],
      [LINES.replaceAll('\n', '')],
      [Buffer.from(`\ufeff${LINES}`, 'utf16le')],
      [EVENTS.map((event) => JSON.stringify(event, null, 2)).join('\n')],
      [gzipSync(LINES)],
      [gzipSync(JSON.stringify({ events: EVENTS })), { 'content-encoding': 'gzip' }],
    ]) {
      expect((await api.post('/api/events/batch', body, headers)).body).toEqual(expected);
    }
    expect((await ask(api, '/api/events/batch', EVENTS[0])).results).toEqual(
      expected.results.slice(0, 1),
    );
    const feedback = [falsePositive(70), miss(20)].map((one) => JSON.stringify(one)).join('\n');
    expect((await ask(api, '/api/feedback/batch', feedback)).results).toHaveLength(2);
  });

  test.each([
    ['a bad line', () => `${LINES}{"risk_score": 1,}\n${LINES}`, 400, /ends on line 4/],
    ['an unclosed line', () => `${LINES}{"risk_score": 1\n${LINES}`, 400, /bracket on line 4/],
    ['text after the last line', () => `${LINES}done`, 400, /not valid JSON/],
    ['a bad item', () => `${LINES}{"risk_score": 101}`, 422, /^events\[3].risk_score/],
    ['too many lines', () => '{}\n'.repeat(5e6), 422, /at most 10000 items/],
    ['a misspelt list', () => ({ event: EVENTS }), 422, /events is required/],
    ['gzip cut short', () => gzipSync(LINES).subarray(0, 40), 400, /cut short/],
    ['too much once unpacked', () => gzipSync(LINES.padEnd(2 ** 24 + 1)), 413, /Unpacked.*16 MiB/],
  ])('with %s is refused whole', async (_, body, status, cause) => {
    const api = await startApp();
    expectRefusal(await api.post('/api/events/batch', body()), status, cause);
    expect(await api.list('/api/events')).toEqual([]);
  });

  test('sent to the route for one item is pointed to its own', async () => {
    const api = await startApp();
    expectRefusal(
      await api.post('/api/events', EVENTS),
      422,
      /send several to \/api\/events\/batch$/,
    );
    expectRefusal(
      await api.post('/api/feedback', LINES),
      400,
      /send several to \/api\/feedback\/batch$/,
    );
    expectRefusal(await api.post('/api/classify', EVENTS), 422, /a JSON object$/);
  });

  test('that is cut or corrupted anywhere gets no 5xx', async () => {
    const api = await startApp();
    const forms = fc.constantFrom(
      Buffer.from(LINES),
      gzipSync(LINES),
      Buffer.from(JSON.stringify(EVENTS)),
    );
    const damage = fc.oneof(
      fc.constant(null),
      fc.constantFrom(...Buffer.from('{}[]",\\')),
      fc.nat(255),
    );
    await fc.assert(
      fc.asyncProperty(forms, fc.nat(999), damage, async (form, place, byte) => {
        const at = place % form.length;
        const body =
          byte === null ? form.subarray(0, at) : Buffer.from(form).fill(byte, at, at + 1);
        expect((await api.post('/api/events/batch', body)).status).toBeLessThan(500);
      }),
      { numRuns: 300 },
    );
  });
});

test('any body may be gzipped, within its own limit, or in Windows-1252', async () => {
  const api = await startApp();
  expect((await ask(api, '/api/classify', gzipSync('{"risk_score": 70}'))).alert).toBe(true);
  expectRefusal(await api.post('/api/classify', gzipSync(' '.repeat(2 ** 20 + 1))), 413, /1 MiB/);
  expectRefusal(
    await api.post('/api/classify', '{}', { 'content-encoding': 'br' }),
    400,
    /gzip, not br/,
  );
  const euro = Buffer.from('{"risk_score": 1, "camera_id": "\x80"}', 'latin1');
  const type = { 'content-type': 'application/json; charset=windows-1252' };
  expect((await api.post('/api/events', euro, type)).body.camera_id).toBe('€');
});
