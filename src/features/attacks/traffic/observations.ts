import { hash } from 'node:crypto';
import { latestAllowed } from '../../../domain/attacks/schedule.ts';
import { valuesOf } from '../../../domain/attacks/thresholds.ts';
import { checkNames } from '../../../domain/attacks/types.ts';
import { invalid } from '../../../domain/shared/refusal.ts';
import { parseTime } from '../../../domain/shared/time.ts';
import { inOrder } from '../../shared/batch.ts';
import type { Work } from '../../shared/context.ts';
import { receiptStart } from '../settings/state.ts';
import { openIntake } from './intake.ts';
import type { ObservationsInput, Verdict } from './schemas.ts';

/** How many of an API's latest batches a retry is recognised among. */
const RECEIPTS = 1000;

export async function takeObservations(work: Work, input: ObservationsInput): Promise<Verdict[]> {
  const { api_name: api, observations } = input;
  const names = new Map<string, readonly string[]>();
  const timed = await inOrder('observations', observations, async (observation) => {
    const { type, values, observed_at } = observation;
    const time = observed_at === undefined ? work.now : parseTime(observed_at);
    if (time > latestAllowed(work.now)) {
      throw invalid('observed_at', 'must be at most a day in the future');
    }
    const own = checkNames('values', Object.keys(values));
    names.set(type, checkNames('values', [...new Set([...(names.get(type) ?? []), ...own])]));
    return { ...observation, time };
  });

  const sorted = [...timed.entries()].sort(([, a], [, b]) => a.time - b.time);
  const intake = await openIntake(work, { api, names, latest: sorted.at(-1)?.[1].time as number });
  const verdicts = Array<Verdict>(sorted.length);
  await inOrder('observations', sorted, async ([place, { type, client_id, time, values }]) => {
    intake.advance(time);
    const lane = intake.lane(type);
    const ordered = valuesOf(lane.members, values);
    lane.learn(`${client_id}`, ordered);
    const attack_code = intake.judge(lane, `${client_id}`, time, ordered)?.attack_code ?? null;
    const training = lane.isTraining(ordered);
    verdicts[place] = { attack: attack_code !== null, attack_code, training };
  });

  // Without times of their own, equal observations are no retry. After an edit they are a new trial.
  if (observations.every(({ observed_at }) => observed_at !== undefined)) {
    const content = JSON.stringify([intake.before.edits, observations]);
    const digest = receiptStart(intake.before) + hash('sha256', content, 'base64url');
    if (await work.tx.attacks.hasReceipt(api, digest)) return verdicts;
    await work.tx.attacks.addReceipt({ api, kind: 'batch', digest }, RECEIPTS);
  }
  await intake.save(true);
  return verdicts;
}
