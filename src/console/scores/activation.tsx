import type { Write } from '../data/action.ts';
import { get, MAX_PAGE, url } from '../data/api.ts';
import { refresh } from '../data/refresh.ts';
import type { Calibration, Calibrator, ChosenThreshold, Page } from '../types.ts';
import { confirmed } from '../ui/confirm.tsx';
import { cuts } from '../ui/format.ts';
import { Warnings } from '../ui/parts.tsx';
import { reworded } from '../ui/terms.ts';
import { compute, referenceOf } from './question.ts';
import { TERMS } from './terms.ts';

/** Thresholds that go live with a calibrator. */
export interface Application {
  readonly user_id: string;
  readonly thresholds: NonNullable<ChosenThreshold['thresholds']>;
  readonly stop_learning: boolean;
}

type Version = Pick<Calibrator, 'name' | 'version'>;

/** What going live would replace, as it stands now. */
async function replaced({ name, version }: Version, applied?: Application): Promise<string> {
  const [versions, calibration] = await Promise.all([
    get<Page<Calibrator>>(url(`calibrators/${name}/versions`, { limit: MAX_PAGE })),
    applied && get<Calibration>(url('calibration', { user_id: applied.user_id })),
  ]);
  const live = versions.items.find(({ active }) => active)?.version;
  return [
    calibration &&
      applied &&
      `Its shared thresholds go from ${cuts(calibration)} to ${cuts(applied.thresholds)}${applied.stop_learning ? ', and it stops learning' : ''}. Events that still come with a score of their own are judged by them too.`,
    live !== version &&
      `Every raw score that names ${name} then goes through version ${version}${live ? `, and no longer ${live}` : ''}. Policies keep the version that they were made with.`,
  ]
    .filter(Boolean)
    .join(' ');
}

/** Asks first, and then makes the whole change in one call. Says what it did. */
export async function goLive(write: Write, fit: Version, applied?: Application) {
  const path = `calibrators/${fit.name}/activate`;
  const body = { version: fit.version, ...applied };
  const [effect, { warnings }] = await Promise.all([
    replaced(fit, applied),
    compute<Calibrator>(`${path}?dry_run=true`, body),
  ]);
  const details = (
    <div class="stack">
      <p>{effect}</p>
      <Warnings of={warnings.map((warning) => reworded(warning, TERMS))} />
    </div>
  );
  const isAgreed = await (applied
    ? confirmed(`Apply to the calibration ${applied.user_id}?`, details, 'Apply')
    : confirmed(`Activate ${referenceOf(fit)}?`, details, 'Activate'));
  if (!isAgreed) return undefined;
  if ((await replaced(fit, applied)) !== effect) {
    await refresh();
    throw new Error('Not done: what it replaces has been changed meanwhile. Repeat, to see how.');
  }
  await write('POST', url(path), body, { isLong: true });
  return applied
    ? `Applied ${cuts(applied.thresholds)} to ${applied.user_id}. Send events with a raw_score, and "calibrator": "${fit.name}".`
    : `${referenceOf(fit)} is live.`;
}
