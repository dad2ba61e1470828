import { useState } from 'preact/hooks';
import { count } from '../../domain/shared/wording.ts';
import { exchange, url } from '../api.ts';
import type { Dataset } from '../types.ts';
import { FileDrop, Progress } from '../ui/drop.tsx';
import { Check, Field, Form, Submit } from '../ui/forms.tsx';
import { useAction } from '../ui/hooks.ts';
import { Outcome } from '../ui/parts.tsx';

interface Chosen {
  readonly file: File;
  /** Only suggestions: the service reads the file, and names the real ones if these are wrong. */
  readonly columns: readonly string[];
}

async function glanceAt(file: File): Promise<Chosen> {
  const [line = ''] = (await file.slice(0, 8192).text()).split(/[\r\n]/);
  const cells = line.split(/[,;\t]/).map((cell) => cell.replaceAll('"', '').trim());
  return { file, columns: /[\ufffd\0{]/.test(line) || cells.length < 2 ? [] : cells };
}

export function Upload({ prompt, onStored }: { prompt: string; onStored: (name: string) => void }) {
  const [chosen, setChosen] = useState<Chosen>();
  const [progress, setProgress] = useState(0);
  const action = useAction();

  const upload = ({
    name = '',
    label,
    positive,
    missing,
    encoding,
    sheet,
    headless,
  }: Record<string, string>) =>
    action.run(async () => {
      setProgress(0);
      const target = url(`datasets/${encodeURIComponent(name)}`, {
        label,
        labelled: label ? undefined : false,
        positive,
        missing,
        encoding,
        sheet,
        header: !headless,
      });
      const { value } = await exchange<Dataset>('PUT', target, chosen?.file, {
        onProgress: setProgress,
      });
      setChosen(undefined);
      onStored(name);
      return `Stored ${count(value.rows, 'row')} as ${name}.`;
    });

  const stem = chosen?.file.name
    .replace(/\..*/, '')
    .replace(/[^\w-]+/g, '-')
    .replace(/^[_-]+/, '');
  const label = chosen?.columns.find((column) => /^label$/i.test(column)) ?? chosen?.columns.at(-1);
  return (
    <>
      <FileDrop
        prompt={prompt}
        file={chosen?.file}
        needs="admin"
        onChoose={async (file) => setChosen(await glanceAt(file))}
      />
      {chosen && (
        <Form key={chosen.file.name} onSubmit={upload}>
          <Field label="Dataset name" name="name" defaultValue={stem} required />
          <Field
            label="Column of outcomes"
            name="label"
            defaultValue={label ?? 'label'}
            list="columns"
            placeholder="none"
          />
          <datalist id="columns">
            {chosen.columns.map((column) => (
              <option key={column} value={column} />
            ))}
          </datalist>
          <Field
            label="Value that means 1"
            name="positive"
            placeholder="1, true or yes"
            size={12}
          />
          <Field label="Value that means missing" name="missing" size={12} />
          {/\.xls[xm]$/i.test(chosen.file.name) ? (
            <Field label="Sheet" name="sheet" placeholder="first with data" size={12} />
          ) : (
            <Field label="Encoding" name="encoding" placeholder="detected" size={12} />
          )}
          <Check label="No header (c1, c2, …)" name="headless" />
          <Submit>Upload</Submit>
        </Form>
      )}
      {action.isBusy && <Progress share={progress} />}
      <Outcome of={action} />
    </>
  );
}
