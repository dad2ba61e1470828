import { list } from '../api.ts';
import { useChanges } from '../live.ts';
import { ifStillHere, param, setParams } from '../route.ts';
import type { Calibrator, Dataset } from '../types.ts';
import { useLoad } from '../ui/hooks.ts';
import { Loaded } from '../ui/parts.tsx';
import { CompareCard } from './compare.tsx';
import { FitCard } from './fit.tsx';
import { GoalCards } from './goal.tsx';
import { referenceOf } from './question.ts';

/** The versions fitted on it, newest first. An older one was fitted on another dataset of the same name. */
async function fitsOn({ name, created_at }: Dataset): Promise<Calibrator[]> {
  const likely = (await list<Calibrator>('calibrators')).filter(
    (one) => one.dataset === name || one.latest_version > 1,
  );
  const versions = await Promise.all(
    likely.map((one) => list<Calibrator>(`calibrators/${one.name}/versions`, { limit: 50 })),
  );
  return versions
    .flat()
    .filter((one) => one.dataset === name && one.created_at >= created_at)
    .sort((a, b) => b.created_at.localeCompare(a.created_at));
}

/** The steps from one dataset to live thresholds. It opens on the latest fit. */
export function Workbench({ dataset }: { dataset: Dataset }) {
  const load = useLoad(() => fitsOn(dataset), []);
  useChanges(['calibrator.activated'], load.reload);
  const numeric = dataset.profiles
    .filter((one) => one.type === 'number')
    .filter(({ name, edges }) => name !== dataset.label && edges.length > 0);
  const [firstNumeric] = numeric;
  if (firstNumeric === undefined) {
    const lack =
      dataset.label === null
        ? 'outcomes. It can serve in a backtest or a migration'
        : 'column of scores';
    return <p class="callout">There is nothing to fit: this dataset has no {lack}.</p>;
  }

  const here = ifStillHere();
  async function show(made: Calibrator): Promise<void> {
    await load.reload();
    here(() =>
      setParams({ dataset: dataset.name, score: made.score, calibrator: referenceOf(made) }),
    );
  }

  return (
    <Loaded load={load}>
      {(all) => {
        const score = param('score') ?? all[0]?.score;
        const profile =
          numeric.find(({ name }) => name === score) ??
          numeric.find(({ name }) => /score|prob/i.test(name)) ??
          firstNumeric;
        const fits = all.filter((one) => one.score === profile.name);
        const chosen = fits.find((one) => referenceOf(one) === param('calibrator')) ?? fits[0];
        return (
          <>
            <FitCard
              dataset={dataset}
              columns={numeric.map(({ name }) => name)}
              profile={profile}
              last={chosen}
              onFitted={show}
            />
            {chosen && <CompareCard fits={fits} chosen={chosen} profile={profile} />}
            {chosen && (
              <GoalCards key={referenceOf(chosen)} calibrator={chosen} onChange={load.reload} />
            )}
          </>
        );
      }}
    </Loaded>
  );
}
