import { useState } from 'preact/hooks';
import { ApiError, exchange, list, url } from '../api.ts';
import type { Calibrator, Template } from '../types.ts';
import { words } from '../ui/format.ts';
import { Field, Form, Select, Submit } from '../ui/forms.tsx';
import { useAction, useLoad } from '../ui/hooks.ts';
import { Card, Loaded, Outcome } from '../ui/parts.tsx';
import { BandStrip } from './strip.tsx';

export function CreateCard({ onCreated }: { onCreated: (name: string) => void }) {
  const load = useLoad(
    () => Promise.all([list<Template>('policy-templates'), list<Calibrator>('calibrators')]),
    [],
  );
  const [wanted, setWanted] = useState('');
  const [calibrator, setCalibrator] = useState('');
  const action = useAction();

  const create = (template: Template, { name = '', input }: Record<string, string>) =>
    action.run(async () => {
      const inputs = [{ name: input, ...(calibrator ? { calibrator } : { calibrated: true }) }];
      const target = url(`policies/${encodeURIComponent(name)}`, { activate: false });
      await exchange('PUT', target, { ...template, inputs }, { isNew: true }).catch((error) => {
        throw error instanceof ApiError && error.status === 412
          ? new Error(`There is a policy named ${name} already.`)
          : error;
      });
      onCreated(name);
      return undefined;
    });

  return (
    <Card
      title="New policy"
      note="A policy turns scores into accept, retry or reject. The templates take a high score for a good sign. Nothing goes live until you activate it."
    >
      <Loaded load={load}>
        {([templates, calibrators]) => {
          const template = (templates.find(({ name }) => name === wanted) ??
            templates[0]) as Template;
          return (
            <>
              <Form needs="admin" onSubmit={(fields) => create(template, fields)}>
                <Field label="Policy name" name="name" required />
                <Select
                  label="Template"
                  options={templates.map(({ name }) => [name, words(name)] as const)}
                  value={template.name}
                  onChange={setWanted}
                />
                <Field
                  label="Name of the score"
                  name="input"
                  defaultValue="score"
                  size={12}
                  required
                />
                <Select
                  label="Calibrator"
                  none="none: it is 0 to 1"
                  options={calibrators.map(({ name, version }) => `${name}@${version}`)}
                  value={calibrator}
                  onChange={setCalibrator}
                />
                <Submit>Create</Submit>
              </Form>
              <BandStrip policy={template} />
            </>
          );
        }}
      </Loaded>
      <Outcome of={action} />
    </Card>
  );
}
