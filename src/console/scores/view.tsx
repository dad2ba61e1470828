import { useState } from 'preact/hooks';
import { get, list, send, url } from '../api.ts';
import { goTo, ifStillHere, linkTo, param } from '../route.ts';
import type { Dataset } from '../types.ts';
import { confirmed } from '../ui/confirm.tsx';
import { Button, Select } from '../ui/forms.tsx';
import { useAction, useLoad } from '../ui/hooks.ts';
import { Card, Loaded, Outcome, Unknown } from '../ui/parts.tsx';
import { Upload } from './upload.tsx';
import { Workbench } from './workbench.tsx';

export function ScoresView() {
  // So that a name which is stored anew is also loaded anew.
  const [turn, setTurn] = useState(0);
  const wanted = param('dataset');
  const load = useLoad(async () => {
    const names = (await list<Dataset>('datasets')).map(({ name }) => name);
    const name = names.find((one) => one === wanted) ?? names[0];
    return {
      names,
      wanted,
      dataset: name === undefined ? undefined : await get<Dataset>(url(`datasets/${name}`)),
    };
  }, [wanted, turn]);
  const action = useAction();
  const here = ifStillHere();

  function open(dataset?: string): void {
    here(() => goTo(linkTo('scores', { dataset })));
    setTurn(turn + 1);
  }

  async function remove(name: string): Promise<void> {
    if (!(await confirmed(`Delete the dataset ${name}?`, 'Its calibrators stay.', 'Delete it')))
      return;
    action.run(async () => {
      await send('DELETE', url(`datasets/${name}`));
      open();
      return `Deleted ${name}.`;
    });
  }

  return (
    <>
      <Card title="Add a dataset">
        <Upload
          prompt="A table of scores and outcomes: CSV, Excel, Parquet or JSON"
          onStored={open}
        />
      </Card>
      <Outcome of={action} />
      <Loaded load={load}>
        {({ names, wanted, dataset }) =>
          dataset ? (
            <>
              <Unknown what="dataset" name={wanted} among={names} />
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
              <Workbench key={dataset.name + dataset.created_at} dataset={dataset} />
            </>
          ) : (
            <p class="muted">
              No datasets yet. From a file with a column of scores and one of outcomes, you can fit
              a calibrator, compare it on rows that it has not seen, set a goal, and go live.
            </p>
          )
        }
      </Loaded>
    </>
  );
}
