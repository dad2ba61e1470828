import { useState } from 'preact/hooks';
import { count } from '../../domain/shared/wording.ts';
import { type Action, useAction } from '../data/action.ts';
import { exchange } from '../data/api.ts';
import { useLoad, useSettled } from '../data/load.ts';
import type { Uploaded } from '../types.ts';
import { FileDrop, Progress } from '../ui/drop.tsx';
import { number } from '../ui/format.ts';
import { Field, Form, Select, Submit } from '../ui/forms.tsx';
import { Loaded, Outcome } from '../ui/parts.tsx';
import { TermsContext } from '../ui/terms.ts';
import { FirstRows, likelyOutcomes } from './preview.tsx';
import { type Reading, ReadingOptions, uploadUrl } from './reading.tsx';
import { TERMS } from './terms.ts';

/** Each preview sends the whole file, so it waits for a pause in the typing. */
const TYPING_MS = 700;

/** The `id` tells a file from the same one when it is corrected and chosen again. */
interface Chosen {
  readonly file: File;
  readonly id: number;
}

/** Shows what the service reads in a file, and stores it as a dataset. */
export function Upload({ prompt, onStored }: { prompt: string; onStored: (name: string) => void }) {
  const [chosen, setChosen] = useState<Chosen>();
  const action = useAction(chosen?.id);
  function finish(name: string): void {
    // Another file may have been chosen meanwhile.
    setChosen((now) => (now === chosen ? undefined : now));
    onStored(name);
  }
  return (
    <TermsContext.Provider value={TERMS}>
      <FileDrop
        prompt={prompt}
        file={chosen?.file}
        needs="admin"
        onChoose={(file) => setChosen({ file, id: Math.random() })}
      />
      {chosen && <FileForm key={chosen.id} {...chosen} action={action} onStored={finish} />}
      <Outcome of={action} />
    </TermsContext.Provider>
  );
}

function FileForm(props: Chosen & { action: Action; onStored: (name: string) => void }) {
  const { file, id, action } = props;
  const stem = file.name.replace(/\..*/, '').replace(/[^\w-]+/g, '-');
  const [name, setName] = useState(stem.replace(/^[_-]+/, ''));
  const [reading, setReading] = useState<Reading>({});
  const [picked, setPicked] = useState<{ label?: string; positive?: string }>({});
  const [progress, setProgress] = useState<number>();

  // The header is found by the name of the outcomes. Without those, it is the first row.
  const label = picked.label === '' ? '' : reading.label || 'label';
  const rehearsal = { dry_run: true, labelled: false, label };
  const target = useSettled(uploadUrl('preview', reading, rehearsal), TYPING_MS);
  const load = useLoad(
    target === undefined ? undefined : [target, id],
    async (signal) => (await exchange<Uploaded>('PUT', target as string, file, { signal })).value,
    { isHeld: true },
  );

  const eligible = (load.data?.preview ?? []).filter(({ values }) => values?.length);
  const outcomes =
    picked.label === ''
      ? undefined
      : (eligible.find((one) => one.name === picked.label) ?? likelyOutcomes(eligible));
  const positive = outcomes?.values?.find((value) => value === picked.positive);

  const upload = () =>
    action.run(
      async (write) => {
        if (outcomes?.needs_positive && positive === undefined)
          throw new Error('Choose the “Value that means 1”: what a high score indicates.');
        const labels = { labelled: outcomes !== undefined, label: outcomes?.name, positive };
        setProgress(0);
        const { rows, positives } = await write<Uploaded>(
          'PUT',
          uploadUrl(name, reading, labels),
          file,
          { onProgress: setProgress },
        ).finally(() => setProgress(undefined));
        const ones = outcomes ? `, ${number(positives)} of them with the outcome 1` : '';
        return `Stored ${count(rows, 'row')} as ${name}${ones}.`;
      },
      () => props.onStored(name),
    );

  return (
    <>
      <Loaded load={load}>
        {({ rows, columns, preview = [] }) => (
          <Form class="stack" onSubmit={upload}>
            <p class="muted">
              Counted {count(rows, 'row')} and {count(columns.length, 'column')}. Nothing is stored
              yet.
            </p>
            <FirstRows columns={preview} />
            <div class="row">
              <Field
                label="Dataset name"
                required
                value={name}
                onInput={({ currentTarget }) => setName(currentTarget.value)}
              />
              <Select
                label="Column of outcomes"
                none="none"
                options={eligible.map((one) => one.name)}
                value={outcomes?.name ?? ''}
                onChange={(label) => setPicked({ label })}
              />
              {outcomes && (
                <Select
                  label="Value that means 1"
                  none={outcomes.needs_positive ? 'choose' : '1, true or yes'}
                  options={outcomes.values ?? []}
                  value={positive ?? ''}
                  onChange={(value) => setPicked({ label: outcomes.name, positive: value })}
                />
              )}
              <Submit>Upload</Submit>
            </div>
          </Form>
        )}
      </Loaded>
      <ReadingOptions
        reading={reading}
        isCalledFor={Boolean(load.error ?? load.data?.warnings.length)}
        onChange={setReading}
      />
      {progress !== undefined && <Progress share={progress} />}
    </>
  );
}
