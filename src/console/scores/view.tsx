import { useState } from 'preact/hooks';
import { get, list, send, url } from '../api.ts';
import type { Calibrator, Dataset } from '../types.ts';
import { Button, Select } from '../ui/forms.tsx';
import { useAction, useLoad } from '../ui/hooks.ts';
import { Card, Empty, Loaded, Outcome } from '../ui/parts.tsx';
import { UploadCard } from './upload.tsx';
import { Workbench } from './workbench.tsx';

export function ScoresView() {
  // An object, so that a name which is stored anew is also loaded anew.
  const [wanted, setWanted] = useState<{ name?: string }>({});
  const load = useLoad(async () => {
    const [datasets, all] = await Promise.all([
      list<{ name: string }>('datasets'),
      list<Calibrator>('calibrators'),
    ]);
    const name = wanted.name ?? datasets[0]?.name;
    const dataset = name === undefined ? undefined : await get<Dataset>(url(`datasets/${name}`));
    // One that is older was fitted on another dataset of the same name.
    const calibrators = all.filter(
      (one) => one.dataset === name && one.created_at >= (dataset?.created_at ?? ''),
    );
    return { names: datasets.map((one) => one.name), dataset, calibrators };
  }, [wanted]);

  const action = useAction();
  function remove(name: string): void {
    if (!confirm(`Delete the dataset ${name}? Its calibrators stay.`)) return;
    action.run(async () => {
      await send('DELETE', url(`datasets/${name}`));
      setWanted({});
      return `Deleted ${name}.`;
    });
  }

  return (
    <>
      <UploadCard onStored={async (name) => setWanted({ name })} />
      <Outcome of={action} />
      <Loaded load={load}>
        {({ names, dataset, calibrators }) =>
          dataset ? (
            <>
              <div class="row">
                <Select
                  inline
                  label="Dataset"
                  options={names}
                  value={dataset.name}
                  onChange={(name) => setWanted({ name })}
                />
                <Button onClick={() => remove(dataset.name)}>Delete</Button>
              </div>
              <Workbench
                key={dataset.name + dataset.created_at}
                dataset={dataset}
                calibrators={calibrators}
              />
            </>
          ) : (
            <Card title="No datasets yet">
              <Empty method="PUT" path={url('datasets/holdout')} args="--data-binary @holdout.csv">
                Drop a file above, or send one with the columns score and label:
              </Empty>
            </Card>
          )
        }
      </Loaded>
    </>
  );
}
