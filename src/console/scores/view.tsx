import { useAction } from '../data/action.ts';
import { url } from '../data/api.ts';
import { useWholeList } from '../data/load.ts';
import { goTo, ifStillHere, linkTo, param } from '../route.ts';
import type { Page } from '../types.ts';
import { confirmed } from '../ui/confirm.tsx';
import { Button, Select } from '../ui/forms.tsx';
import { Card, Loaded, Outcome, Unknown } from '../ui/parts.tsx';
import { CalibratorsCard } from './calibrators.tsx';
import { useChosen } from './chosen.ts';
import type { Source } from './question.ts';
import { Upload } from './upload.tsx';
import { Workbench } from './workbench.tsx';

const open = (dataset?: string) => goTo(linkTo('scores', { dataset }));

export function ScoresView() {
  const load = useWholeList<Page<Source>>('datasets');
  const datasets = load.data?.items ?? [];
  const names = datasets.map(({ name }) => name);
  const dataset = useChosen(datasets, ({ name }) => name, param('dataset'));
  const action = useAction();
  const here = ifStillHere();

  async function remove(name: string): Promise<void> {
    if (!(await confirmed(`Delete the dataset ${name}?`, 'Its calibrators stay.', 'Delete it')))
      return;
    action.run(
      async (write) => {
        await write('DELETE', url(`datasets/${name}`));
        return `Deleted ${name}.`;
      },
      () => here(open),
    );
  }

  return (
    <>
      <Card title="Add a dataset">
        <Upload
          prompt="A table of scores and outcomes: CSV, Excel, Parquet or JSON"
          onStored={(name) => here(() => open(name))}
        />
      </Card>
      <Outcome of={action} />
      <Loaded load={load}>
        {() => (
          <>
            {!action.isBusy && <Unknown what="dataset" name={param('dataset')} among={names} />}
            {dataset ? (
              <>
                <div class="row">
                  <Select
                    inline
                    label="Dataset"
                    options={names}
                    value={dataset.name}
                    onChange={open}
                  />
                  <Button needs="admin" onClick={() => remove(dataset.name)}>
                    Delete
                  </Button>
                </div>
                <Workbench key={dataset.name + dataset.created_at} source={dataset} />
              </>
            ) : (
              <p class="muted">
                No datasets yet. From a file with a column of scores and one of outcomes, you can
                fit a calibrator, compare it on rows that it has not seen, set a goal, and go live.
              </p>
            )}
            <CalibratorsCard datasets={datasets} />
          </>
        )}
      </Loaded>
    </>
  );
}
