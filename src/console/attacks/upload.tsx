import { useState } from 'preact/hooks';
import { count } from '../../domain/shared/wording.ts';
import { useAction } from '../data/action.ts';
import { url } from '../data/api.ts';
import type { Traffic } from '../types.ts';
import { FileDrop, Progress } from '../ui/drop.tsx';
import { Check, Field, Form, Submit } from '../ui/forms.tsx';
import { Card, Outcome } from '../ui/parts.tsx';
import { LOG_FIELDS } from './terms.ts';

function summaryOf({
  format,
  lines,
  known,
  skipped,
  clients,
  attacks,
  duplicate,
  training,
}: Traffic): string {
  if (duplicate) return 'This log had been sent before, and was not counted again.';
  return [
    `Counted ${count(lines, 'line')} of the format ${format}, from ${count(clients, 'client')}, and found ${count(attacks, 'attack')}, one for each client and minute.`,
    known > 0 && `${count(known, 'line was', 'lines were')} known already.`,
    skipped > 0 && `${count(skipped, 'line')} could not be read.`,
    training && 'Training is not over yet.',
  ]
    .filter(Boolean)
    .join(' ');
}

export function LogCard({
  api,
  onTaken,
}: {
  api: string | undefined;
  onTaken: (api: string) => void;
}) {
  const [file, setFile] = useState<File>();
  const [progress, setProgress] = useState(0);
  const action = useAction([file?.name, file?.lastModified]);

  const upload = (options: Record<string, string>) =>
    action.run(
      async (write) => {
        setProgress(0);
        const target = url('attack/traffic', options);
        return summaryOf(await write<Traffic>('POST', target, file, { onProgress: setProgress }));
      },
      () => {
        // Another file may have been chosen meanwhile.
        setFile((now) => (now === file ? undefined : now));
        onTaken(options.api as string);
      },
    );

  return (
    <Card title="Add an access log">
      <FileDrop
        prompt="A log of nginx, Apache, Caddy, Traefik, HAProxy, AWS or the like, plain or gzipped"
        file={file}
        needs="write"
        onChoose={setFile}
      />
      {file && (
        <Form class="stack" onSubmit={upload}>
          <div class="row">
            <Field label="Name of the API" name="api" defaultValue={api} required />
            <Check
              label="Behind a proxy: take the forwarded address"
              name="client"
              value="forwarded"
            />
            <Check label="Group IPv6 by /64" name="ipv6_prefix" value="64" />
            <Submit>Upload</Submit>
          </div>
          <details>
            <summary>Field names, for JSON of your own</summary>
            <div class="row">
              {Object.entries(LOG_FIELDS).map(([name, label]) => (
                <Field key={name} label={label} name={name} size={12} />
              ))}
            </div>
          </details>
        </Form>
      )}
      {action.isBusy && <Progress share={progress} />}
      <Outcome of={action} />
    </Card>
  );
}
