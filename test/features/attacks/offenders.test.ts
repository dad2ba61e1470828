import { expect, test } from 'vitest';
import { blockableOf } from '../../../src/ingest/addresses.ts';
import { startApp } from '../../support/app.ts';
import { at, observe, report, seen, train } from '../../support/attacks.ts';

async function attacked(...observations) {
  const api = await startApp();
  await train(api, { A: 12 });
  await observe(api, observations);
  return api;
}
const markOf = ({ id }) => `/api/attack/report/${id}/false-positive`;
const URL = '/api/attack/offenders?api=shop';

test('offenders are the clients with unmarked attacks, and a mark can be taken back', async () => {
  const api = await attacked(
    seen(25, { A: 99 }, 'a'),
    seen(26, { A: 99 }, 'b'),
    seen(27, { A: 99 }, 'b'),
  );
  const names = async (query = '') =>
    (await api.get(URL + query)).body.items.map(({ client_id }) => client_id);
  expect((await api.get(URL)).body.items).toEqual([
    { client_id: 'b', attacks: 2, first_observed_at: at(26), last_observed_at: at(27) },
    { client_id: 'a', attacks: 1, first_observed_at: at(25), last_observed_at: at(25) },
  ]);
  expect(await names(`&from=${at(26)}`)).toEqual(['b']);
  expect(await names('&limit=1')).toEqual(['b']);

  const [attack] = await report(api, '&client_id=a');
  await api.post(markOf(attack));
  expect(await names()).toEqual(['b']);
  for (const _ of ['once', 'again']) expect((await api.delete(markOf(attack))).status).toBe(204);
  expect(await report(api, '&client_id=a')).toEqual([attack]);
  expect(await names()).toEqual(['b', 'a']);
  expect((await api.delete(markOf({ id: 999 }))).status).toBe(404);
  expect((await api.get('/api/attack/offenders?api=shpo&format=text')).status).toBe(404);
});

test('the text holds only addresses and prefixes, each once', async () => {
  const good = ['1.2.3.4', '::ffff:1.2.3.4', '10.1.2.3/16', '2001:DB8::1', '2001:db8:0:7::/64'];
  const bad = [
    'all',
    '5.6.7.8; allow all',
    '5.6.7.8\n9.9.9.9',
    '0.0.0.0/0',
    '::/0',
    '5.6.7.8/33',
    '5.6.7',
    '010.1.1.1',
  ];
  const api = await attacked(...[...good, ...bad].map((client) => seen(25, { A: 99 }, client)));
  const answer = await api.get(`${URL}&format=text`);
  expect(answer.headers['content-type']).toBe('text/plain; charset=utf-8');
  expect(answer.body).toBe('1.2.3.4\n10.1.0.0/16\n2001:db8::1\n2001:db8:0:7::/64\n');
  expect((await api.get(URL, { accept: 'text/plain' })).body).toBe(answer.body);
  expect((await api.get(`${URL}&format=text&from=${at(26)}`)).body).toBe('');
});

test('a suggestion that more than doubles Tn for all clients carries a warning', async () => {
  const api = await attacked(seen(25, { A: 24 }), seen(26, { A: 25 }));
  const [large, small] = await report(api);
  expect((await api.post(markOf(large))).body.warnings).toEqual([
    expect.stringMatching(/more than double Tn .* from 12 to 25, for all clients/),
  ]);
  expect((await api.post(markOf(small))).body.warnings).toBeUndefined();
  expect((await api.post(markOf(large), { scope: 'client' })).body.warnings).toBeUndefined();
});

test('what nginx cannot load, or would hold all of IPv4, is never blockable', () => {
  const unfit = [
    '255.255.255.255',
    '255.255.255.255/32',
    '::ffff:255.255.255.255',
    '::ffff:0:0/96',
    '::ffff:0:0/95',
    '::1/64',
  ];
  expect(unfit.filter(blockableOf)).toEqual([]);
  expect(['::1', '2001:db8::/64'].map(blockableOf)).toEqual(['::1', '2001:db8::/64']);
});
