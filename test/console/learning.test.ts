import { expect } from 'vitest';
import {
  browserTest,
  card,
  click,
  expectAccessible,
  expectPlainWords,
  field,
  isGone,
  openConsole,
  sees,
} from '../support/browser.ts';
import { learningOf, setLearning } from '../support/cameras.ts';
import { soon } from '../support/changes.ts';
import { ask, forecasts, upload } from '../support/datasets.ts';
import { jobTest } from '../support/hands.ts';
import { lookAgain, slow } from '../support/network.ts';
import { startProcess } from '../support/process.ts';

const answer = (page, name) => page.getByRole('radio', { name });

jobTest(
  'a strategy is chosen by what one can report, with limits and warnings',
  async (api, page, hand) => {
    await hand.follow('Learning');
    await hand.use(answer(page, 'mistakes that they notice'));
    await hand.use(answer(page, /^No$/));
    await hand.type('Lowest alert line', '40');
    await hand.type('Highest alert line', '30');
    await hand.press('Save');
    await sees(page, '“Lowest alert line” must not be above “Highest alert line”');
    await hand.type('Highest alert line', '55');
    await hand.type('Decay factor', '0.25');
    await hand.press('Save');
    await sees(page, 'The strategy is evidence');
    await sees(page, 'The alert line, 60, is outside the new “Highest alert line” of 55');
    await isGone(page, 'not saved');
    await expectPlainWords(page);
    await expectAccessible(page);
    expect(await learningOf(api)).toMatchObject({
      strategy: 'evidence',
      unreviewed: 'correct',
      miss_reports: 'no',
      min_line: 40,
      max_line: 55,
    });
    expect((await api.get('/api/calibration')).body.decay_factor).toBe(0.25);
  },
  { expected: [422] },
);

browserTest('only what is on show is saved or checked', async () => {
  const api = await startProcess();
  const before = await learningOf(api);
  const page = await openConsole(api, 'learning');
  await answer(page, 'mistakes that they notice').check();
  await page.keyboard.press('ArrowDown');
  await page.keyboard.press('ArrowDown');
  await field(page, 'Alerts a day').fill('-1');
  await field(page, 'Furthest move').fill('');
  await answer(page, 'Only false alarms').press('ArrowDown');
  await page.keyboard.press('ArrowDown');
  await click(page, 'Save');
  await sees(page, 'The strategy is off');
  expect(await learningOf(api)).toEqual({ ...before, strategy: 'off' });
});

browserTest(
  "a second person's changes show, are kept, and are replaced only knowingly",
  async () => {
    const api = await startProcess();
    const page = await openConsole(api, 'learning');
    await field(page, 'Cost of a miss').fill('5');
    await sees(page, /^Live$/);
    await setLearning(api, { miss_cost: 9, max_line: 80 });
    await lookAgain(page);
    await soon(async () => expect(await field(page, 'Highest alert line').inputValue()).toBe('80'));
    await click(page, 'Save');
    await sees(page, 'someone else has meanwhile changed “Cost of a miss” to 9');
    expect((await learningOf(api)).miss_cost).toBe(9);

    await slow(page, /PATCH/, 800);
    await click(page, 'Save');
    await field(page, 'Audit rate').fill('0.2');
    await sees(page, 'Saved.');
    await sees(page, 'not saved');
    expect(await learningOf(api)).toMatchObject({ miss_cost: 5, max_line: 80, audit_rate: 0 });
    expect(await field(page, 'Audit rate').inputValue()).toBe('0.2');
  },
);

jobTest(
  'strategies are compared on an uploaded history, which is then imported',
  async (api, page, hand) => {
    const rows = forecasts('history', 600).map(
      ({ score, label }, i) => `${score},cam${i % 2},${label}`,
    );
    await hand.follow('Upload a file');
    await hand.choose('january.csv', ['score,camera_id,label', ...rows].join('\n'));
    await hand.press('Upload');
    await hand.press('Compare');
    const past = card(page, 'Compare strategies on your history');
    const question = { dataset: 'january', scale: 1, report_rate: 0.5 };
    const { results, best } = await ask(api, '/api/calibration/backtest', question);
    for (const { strategy, cost } of [...results, { strategy: 'hindsight', ...best }]) {
      const cells = past.getByRole('row', { name: strategy }).getByRole('cell');
      await sees(cells.nth(1), new RegExp(`^${cost}$`));
    }
    await expectAccessible(page);

    await hand.type('Misses reported, %', '10');
    await isGone(past, 'hindsight');
    await hand.press('Import as events');
    await hand.confirm('Import');
    await sees(page, 'Imported 600 events, 600 with feedback');
    await expectPlainWords(page);
    expect((await api.list('/api/calibration/segments')).map(({ events }) => events)).toEqual([
      300, 300,
    ]);
  },
);

browserTest('a comparison ends when the settings that it was made under change', async () => {
  const api = await startProcess();
  await upload(api, 'past', forecasts('past', 200));
  const page = await openConsole(api, 'learning?dataset=past');
  await click(page, 'Compare');
  await sees(page, 'hindsight');
  await field(page, 'Cost of a miss').fill('5');
  await click(page, 'Save');
  await sees(page, 'Saved.');
  await isGone(page, 'hindsight');
});
