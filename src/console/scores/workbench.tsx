import { get, MAX_PAGE, url } from '../data/api.ts';
import { all, useLoad } from '../data/load.ts';
import { param } from '../route.ts';
import type { Calibrator, Dataset, Page } from '../types.ts';
import { Loaded, Warnings } from '../ui/parts.tsx';
import { useChosen } from './chosen.ts';
import { CompareCard } from './compare.tsx';
import { FitCard } from './fit.tsx';
import { GoalCards } from './goal.tsx';
import { isFittedOn, referenceOf, type Source } from './question.ts';

/** The versions fitted on it, newest first. */
async function fitsOn(dataset: Source, signal: AbortSignal): Promise<Calibrator[]> {
  const list = async (path: string) =>
    (await get<Page<Calibrator>>(url(path, { limit: MAX_PAGE }), { signal })).items;
  const versions = await Promise.all(
    (await list('calibrators')).map((one) =>
      one.latest_version > 1 ? list(`calibrators/${one.name}/versions`) : [one],
    ),
  );
  return versions
    .flat()
    .filter((one) => isFittedOn(one, dataset))
    .sort((a, b) => b.created_at.localeCompare(a.created_at));
}

/** The steps from one dataset to live thresholds. */
export function Workbench({ source }: { source: Source }) {
  const { name, created_at } = source;
  const load = all(
    useLoad(
      ['dataset', name, created_at],
      (signal) => get<Dataset>(url(`datasets/${name}`), { signal }),
      { isHeld: true },
    ),
    useLoad(['fits', name, created_at], (signal) => fitsOn(source, signal)),
  );
  return (
    <Loaded load={load} hidesWarnings>
      {([dataset, fits]) => (
        <>
          <Warnings of={dataset.warnings} />
          <Steps dataset={dataset} everyFit={fits} />
        </>
      )}
    </Loaded>
  );
}

function Steps({ dataset, everyFit }: { dataset: Dataset; everyFit: readonly Calibrator[] }) {
  const wanted = useChosen(everyFit, referenceOf, param('calibrator'));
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

  const score = param('score') ?? wanted?.score;
  const profile =
    numeric.find(({ name }) => name === score) ??
    numeric.find(({ name }) => /score|prob/i.test(name)) ??
    firstNumeric;
  const fits = everyFit.filter((one) => one.score === profile.name);
  const chosen = fits.find((one) => one === wanted) ?? fits[0];
  return (
    <>
      <FitCard
        dataset={dataset}
        columns={numeric.map(({ name }) => name)}
        profile={profile}
        last={chosen}
      />
      {chosen && <CompareCard dataset={dataset} fits={fits} chosen={chosen} profile={profile} />}
      {chosen && <GoalCards key={referenceOf(chosen)} dataset={dataset} calibrator={chosen} />}
    </>
  );
}
