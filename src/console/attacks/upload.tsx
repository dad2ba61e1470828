import { useState } from 'preact/hooks';
import { count } from '../../domain/shared/wording.ts';
import { exchange, url } from '../api.ts';
import type { Traffic } from '../types.ts';
import { FileDrop, Progress } from '../ui/drop.tsx';
import { Check, Field, Form, Submit } from '../ui/forms.tsx';
import { useAction } from '../ui/hooks.ts';
import { Card, Outcome, Warnings } from '../ui/parts.tsx';

const FIELDS = ['client', 'time', 'status', 'request', 'method', 'bytes'];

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
    `Read ${count(lines, 'line')} of the format ${format}, from ${count(clients, 'client')}, and found ${count(attacks, 'attack')}.`,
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
  const [warnings, setWarnings] = useState<string[]>([]);
  const action = useAction();

  const upload = (options: Record<string, string>) =>
    action.run(async () => {
      setProgress(0);
      setWarnings([]);
      const { value } = await exchange<Traffic>('POST', url('attack/traffic', options), file, {
        onProgress: setProgress,
      });
      setFile(undefined);
      setWarnings(value.warnings ?? []);
      onTaken(options.api as string);
      return summaryOf(value);
    });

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
              {FIELDS.map((name) => (
                <Field key={name} label={`${name}_field`} name={`${name}_field`} size={12} />
              ))}
            </div>
          </details>
        </Form>
      )}
      {action.isBusy && <Progress share={progress} />}
      <Outcome of={action} />
      <Warnings of={warnings} />
    </Card>
  );
}
