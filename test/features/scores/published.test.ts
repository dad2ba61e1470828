import { describe, expect, test } from 'vitest';
import { hasData, readData } from '../../../bench/support/data.ts';
import { startApp } from '../../support/app.ts';
import { evaluate, fit, near, upload, uploadSpoof } from '../../support/datasets.ts';

describe.skipIf(!hasData)('on public data, uploaded as it is', () => {
  // From TimoDimi/replication_triptych, table 2 and figure 4.
  const PUBLISHED = {
    NOAA: [0.144, 0.006, 0.073, 0.839],
    SIDC: [0.172, 0.014, 0.053, 0.781],
    ASSA: [0.184, 0.007, 0.035, 0.73],
    MCSTAT: [0.193, 0.034, 0.052, 0.782],
  };

  test('the solar flare forecasts have their published figures', async () => {
    const api = await startApp();
    await upload(api, 'solar', readData('solar_flares.csv'));
    for (const [score, published] of Object.entries(PUBLISHED)) {
      const got = await evaluate(api, { dataset: 'solar', score });
      expect([got.brier, got.miscalibration, got.discrimination, got.auc, got.uncertainty]).toEqual(
        near([...published, 0.211], 3),
      );
    }
  });

  test('the raw file has its gaps left out, and its stand-ins for no forecast noticed', async () => {
    const api = await startApp();
    const file = readData('solar_flares_raw.csv');
    const { rows, warnings } = await upload(api, 'raw', file, 'label=rlz.C1');
    expect([rows, warnings.join()]).toEqual([731, expect.stringContaining('missing=-0.01')]);
    const asIs = await evaluate(api, { dataset: 'raw', score: 'MCSTAT' });
    expect([asIs.brier, asIs.warnings.join()]).toEqual([null, expect.stringContaining('-0.01')]);

    await upload(api, 'mended', file, 'label=rlz.C1&missing=-0.01');
    const mended = await evaluate(api, { dataset: 'mended', score: 'MCSTAT' });
    expect(mended).toMatchObject({ rows: 731 - 136, brier: expect.any(Number) });
    expect(mended.warnings).toContain('Left out for want of a score: 136 rows');
  });

  test('the spoof scores have their equal error rate, and each attack type is one class', async () => {
    const api = await startApp();
    expect((await uploadSpoof(api)).rows).toBe(71_237);
    const got = await evaluate(api, { dataset: 'spoof', score: 'c4', segment_by: 'c2' });
    expect(got).toMatchObject({ auc: expect.closeTo(0.99547, 5), eer: expect.closeTo(0.0218, 4) });
    expect(got.brier).toBeNull();
    expect(got.segments.map(({ auc }) => auc)).toEqual(Array(14).fill(null));
    expect(got.segments.find(({ value }) => value === 'A17').differs).toBe(true);
  });

  test('auto improves MCSTAT out of fold, and leaves the NBA forecasts no worse', async () => {
    const api = await startApp();
    await upload(api, 'solar', readData('solar_flares.csv'));
    const solar = await fit(api, { name: 'a', dataset: 'solar', score: 'MCSTAT', method: 'auto' });
    expect(solar.validation.before.brier).toBeCloseTo(0.193, 3);
    expect(solar.validation.after.brier).toBeLessThan(0.175);
    // No honest figure can beat the isotonic fit on the rows themselves.
    expect(solar.validation.after.brier).toBeGreaterThan(0.193 - 0.034);

    await upload(api, 'nba', readData('nba_forecasts.csv'));
    const { validation } = await fit(api, { name: 'b', dataset: 'nba', method: 'auto' });
    expect(validation.after.brier).toBeLessThanOrEqual(validation.before.brier);
  });
});
