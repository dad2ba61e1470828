import { useState } from 'preact/hooks';
import { useAction } from '../data/action.ts';
import { useWholeList } from '../data/load.ts';
import { linkTo } from '../route.ts';
import type { Calibrator, Page } from '../types.ts';
import { time } from '../ui/format.ts';
import { Button, Select } from '../ui/forms.tsx';
import { Card, Loaded, Outcome, Tag } from '../ui/parts.tsx';
import { Table } from '../ui/table.tsx';
import { goLive } from './activation.tsx';
import { heldOutBy, isFittedOn, referenceOf, type Source } from './question.ts';

/** Every calibrator, whether or not its dataset is still there. */
export function CalibratorsCard({ datasets }: { datasets: readonly Source[] }) {
  const load = useWholeList<Page<Calibrator>>('calibrators');
  const action = useAction(load.data?.items.filter(({ active }) => active).map(referenceOf));
  if (load.data?.items.length === 0) return null;

  const originOf = (fit: Calibrator) =>
    datasets.some((dataset) => isFittedOn(fit, dataset)) ? (
      <a href={linkTo('scores', { dataset: fit.dataset, calibrator: referenceOf(fit) })}>
        {fit.dataset}
      </a>
    ) : (
      `${fit.dataset} (deleted)`
    );
  return (
    <Card title="Calibrators" note="The live version of each, or else its newest.">
      <Loaded load={load}>
        {({ items }) => (
          <Table
            name="calibrators"
            rows={items}
            keyOf={({ name }) => name}
            columns={[
              [
                'Calibrator',
                (fit) => (
                  <>
                    {referenceOf(fit)}{' '}
                    <Tag tone={fit.active ? 'ok' : 'unknown'}>
                      {fit.active ? 'live' : 'not live'}
                    </Tag>
                  </>
                ),
              ],
              ['Method', ({ method }) => method],
              ['Dataset', originOf],
              ['Holdout', heldOutBy],
              ['Fitted', ({ created_at }) => time(created_at)],
              [
                '',
                (fit) => (
                  <Switch
                    fit={fit}
                    onActivate={(version) =>
                      action.run((write) => goLive(write, { ...fit, version }))
                    }
                  />
                ),
              ],
            ]}
          />
        )}
      </Loaded>
      <Outcome of={action} />
    </Card>
  );
}

/** To any version that is not live, which is also how to roll back. */
function Switch({ fit, onActivate }: { fit: Calibrator; onActivate: (version: number) => void }) {
  const [wanted, setWanted] = useState('');
  const others = Array.from(
    { length: fit.latest_version },
    (_, i) => fit.latest_version - i,
  ).filter((version) => !fit.active || version !== fit.version);
  const version = others.find((one) => `${one}` === wanted) ?? others[0];
  if (version === undefined) return null;
  return (
    <div class="row middle">
      <Select inline label="Version" options={others} value={version} onChange={setWanted} />
      <Button needs="admin" aria-description={fit.name} onClick={() => onActivate(version)}>
        Activate
      </Button>
    </div>
  );
}
