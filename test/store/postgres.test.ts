import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { canStartCluster, startCluster } from '../../bench/support/cluster.ts';
import { openEngine, openStore } from '../../src/store/open.ts';
import { startApp } from '../support/app.ts';
import { busyFeedback, expectConsistent, feedbackUntil } from '../support/consistency.ts';
import { hasPostgres, lockEvents, query, tempPostgres } from '../support/databases.ts';
import { expectRefusal } from '../support/datasets.ts';
import { runBin, startProcess } from '../support/process.ts';

async function ownCluster() {
  const cluster = await startCluster();
  onTestFinished(cluster.remove);
  return cluster;
}

describe.skipIf(!hasPostgres || !canStartCluster)('on a server of its own', () => {
  test('a restart or a crash under load loses no acknowledged write, and /ready tells', async () => {
    const cluster = await ownCluster();
    const api = await startProcess({ DATABASE_URL: cluster.url });
    const acknowledged = [];
    for (const mode of ['fast', 'immediate']) {
      let stopped: Promise<void> | undefined;
      acknowledged.push(
        ...(await feedbackUntil(api, mode, 300, () => (stopped = cluster.stop(mode)))),
      );
      await stopped;
      for (const answer of [
        await api.get('/ready'),
        await api.get('/api/calibration'),
        await api.post('/api/feedback', busyFeedback('lost', 0)),
      ]) {
        expectRefusal(answer, 503, /cannot be reached/);
        expect(answer.headers['retry-after']).toBe('1');
      }
      expect([(await api.get('/health')).status, (await api.get('/metrics')).status]).toEqual([
        200, 200,
      ]);
      await cluster.start();
      expect((await api.get('/ready')).status).toBe(200);
    }
    const stored = new Set(await expectConsistent(api));
    expect(acknowledged.filter((id) => !stored.has(id))).toEqual([]);
    expect(stored.has('lost')).toBe(false);
  });

  test('a server that turns read-only refuses writes, and /ready tells until it is back', async () => {
    const { url } = await ownCluster();
    const api = await startApp({ DATABASE_URL: url });
    const setReadOnly = async (value) => {
      await query(url, `alter system set default_transaction_read_only = ${value}`);
      await query(url, 'select pg_reload_conf()');
    };
    await api.get('/api/calibration');
    await setReadOnly('on');
    await vi.waitFor(async () =>
      expectRefusal(await api.post('/api/events', { risk_score: 1 }), 503, /read-only/),
    );
    expect([(await api.get('/ready')).status, (await api.get('/api/calibration')).status]).toEqual([
      503, 200,
    ]);
    await expect(openStore(url)).rejects.toThrow(/read-only/);
    await setReadOnly('off');
    await vi.waitFor(async () => expect((await api.get('/ready')).status).toBe(200));
  });

  test('a start that fails names the cause in one line, without the password', async () => {
    const cluster = await ownCluster();
    const url = cluster.url.replace('postgres@', 'postgres:hunter2@');
    const complaint = (DATABASE_URL) => runBin([], { DATABASE_URL }).stderr;
    expect(complaint(`${url}_x?password=hunter2`)).toMatch(/^[^@?]*"postgres_x" does not exist\n$/);
    await cluster.stop('fast');
    expect(complaint(url)).toMatch(/^[^@]*DATABASE_URL[^@]*ECONNREFUSED[^@\n]*\n$/);
  });
});

describe.skipIf(!hasPostgres)('on PostgreSQL', () => {
  test('a stuck query times out, and the service goes on', async () => {
    const url = await tempPostgres();
    const api = await startApp({ DATABASE_URL: `${url}&statement_timeout=1500` });
    const other = await lockEvents(url);
    const stuck = [api.get('/api/events'), api.post('/api/feedback', busyFeedback(1, 1))];
    for (const answer of await Promise.all(stuck)) expectRefusal(answer, 503, /took too long/);
    await other.query('rollback');
    expect(await expectConsistent(api)).toEqual([]);
    expect((await api.post('/api/feedback', busyFeedback(1, 1))).status).toBe(201);
  });

  test('the metrics are served, without drift, while a query is stuck', async () => {
    const url = await tempPostgres();
    const api = await startApp({ DATABASE_URL: `${url}&statement_timeout=0` });
    await api.post('/api/events', { risk_score: 1 });
    const other = await lockEvents(url);
    const { body } = await api.get('/metrics');
    expect(body).toContain('calibration_events_total{level="low"} 1\n');
    expect(body).not.toContain('calibration_drift_status{');
    // No failed query ended the wait.
    expect(api.logs.filter(({ err }) => err)).toEqual([]);
    await other.query('rollback');
    expect((await api.get('/metrics')).body).toContain('calibration_drift_status{');
  });

  test('a replica that goes silent with the write lock loses it', async () => {
    const url = await tempPostgres();
    const api = await startApp({
      DATABASE_URL: `${url}&lock_timeout=300&idle_in_transaction_session_timeout=2000`,
    });
    // The server's own timeout is off for it, as it is in effect for one cut off within a statement.
    const silent = await openEngine('URL', `${url}&idle_in_transaction_session_timeout=0`);
    onTestFinished(silent.close);
    await silent.begin();
    const post = () => api.post('/api/feedback', busyFeedback(1, 1));
    expectRefusal(await post(), 503, /locked/);
    await vi.waitFor(async () => expect((await post()).status).toBe(201), 15_000);
    await expect(silent.commit()).rejects.toThrow(/database/);
  });

  test("it shares a schema with other tables, and refuses another's or a newer release's", async () => {
    const [shared, taken] = [await tempPostgres(), await tempPostgres()];
    await query(shared, 'create table notes (text text)');
    await (await openStore(shared)).close();
    await query(shared, "insert into __drizzle_migrations values ('later', 99999999999999)");
    await expect(openStore(shared)).rejects.toThrow(/newer release/);
    await query(taken, 'create table events (text text)');
    await expect(openStore(taken)).rejects.toThrow(/another program/);
  });
});
