import { describe, expect, test } from 'vitest';
import { differences } from './support/differences.ts';
import { openPinned } from './support/open.ts';
import { RELEASES, readPinned } from './support/releases.ts';

/** 0.1.0 took every alert that nobody reported for a threat, which these answers rested on. */
const RECOMMENDED = /^body\.(targets|preview\.proposed|warnings)/;
/** So did the moves of its evidence strategy. upgrade.test.ts checks the moves that follow now. */
const STEERED =
  /adjustment\.|\.(risk_level|alert)$|calibration\.(\w+_threshold|updated_at)$|^body\.(items|next_cursor)/;
/** 0.1.0 took the events of a day for independent, and so took ordinary days for a shift. */
const CHANCE = /^body\.p_value$/;
/** Its one alarm was false: those scores are uniform on every day. */
const CHANCE_AND_STATUS = /^body\.(p_value|status)$/;

/** Under evidence, 0.2.0 recommended what its strategy was not steering to, and gave no warning of miss_reports. */
const ONE_MIND = /^body\.(targets|alert_line_interval|preview\.proposed|warnings)/;
/** It let an event that was dated tomorrow set a budget's line. */
const DATED_TOMORROW = /calibration_version$|^body\.(items|next_cursor)/;
/** It estimated the mistakes of a camera set by hand from a model that had not seen that camera's feedback. */
const SET_BY_HAND = /^body\.preview\.\w+\.estimated_false_alarms$/;

function correctedInSecond(name, scenario) {
  if (name.endsWith('recommendation?user_id=cameras')) return SET_BY_HAND;
  if (/recommendation\?user_id=(costly|restarted|shifted)/.test(name)) return ONE_MIND;
  // The check of health at start-up takes an id, for a change that only those who name it get.
  // It runs beside a scenario's writes, and so may come before their changes or after.
  if (name.startsWith('GET /api/changes'))
    return scenario ? /^body\.(last_id|items\.\d+\.id)$/ : /^body\.last_id$/;
  if (scenario === "a budget's next day") return DATED_TOMORROW;
  // Choosing evidence now begins with a quick start.
  return scenario === 'a return to the evidence strategy' ? STEERED : undefined;
}

/** The paths of a pinned answer that a later release has corrected. */
function correctedIn(release, name, scenario = '') {
  if (release === '0.2.0') return correctedInSecond(name, scenario);
  if (name.startsWith('GET /api/calibration/recommendation')) return RECOMMENDED;
  if (name === 'GET /api/monitoring/drift?user_id=costly') return CHANCE_AND_STATUS;
  if (name.startsWith('GET /api/monitoring/drift')) return CHANCE;
  const isEvidence =
    /user_id=(costly|audited|restarted)/.test(name) || /return to the evidence/.test(scenario);
  return scenario && isEvidence ? STEERED : undefined;
}

/** The list of attack types has gained built-in ones. */
function withoutAdditions(answer, { name, body }) {
  if (name !== 'GET /api/attack/types') return answer;
  const items = answer.body.items.filter(({ type }) => body.items.some((old) => old.type === type));
  return { ...answer, body: { items } };
}

function expectAnswer(release, given, { name, status, body }, scenario?) {
  const answer = withoutAdditions(given, { name, body });
  // A refusal's wording is for people, and may be improved.
  const found = differences(status < 400 ? { status, body } : { status }, answer);
  const corrected = correctedIn(release, name, scenario);
  expect(
    found.filter(({ path }) => !corrected?.test(path)),
    name,
  ).toEqual([]);
}

describe.each(RELEASES)('the data of %s', (release) => {
  const { now, reads, writes } = JSON.parse(readPinned(release, 'answers.json.gz'));

  const open = () => openPinned(release, now);

  /** An app lasts for one test and is slow to start, so the first test asks for them all. */
  let asked: ReturnType<typeof askAll> | undefined;
  async function askAll() {
    const api = await open();
    const answers = new Map();
    for (const { name, request } of reads) {
      answers.set(name, api.send(...request));
      await Promise.allSettled([answers.get(name)]);
    }
    return answers;
  }

  test('opens, and opens again once upgraded', async () => {
    const api = await (await open()).restart();
    expect((await api.get('/ready')).status).toBe(200);
  });

  for (const read of reads) {
    test(`answers ${read.name}`, async () => {
      asked ??= askAll();
      expectAnswer(release, await (await asked).get(read.name), read);
    });
  }

  for (const { name, steps } of writes) {
    test(`takes ${name}`, async () => {
      const api = await open();
      for (const step of steps) expectAnswer(release, await api.send(...step.request), step, name);
    });
  }
});
