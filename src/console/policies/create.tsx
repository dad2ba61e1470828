import { useState } from 'preact/hooks';
import type { Action } from '../data/action.ts';
import { hasStatus, url } from '../data/api.ts';
import { all, useWholeList } from '../data/load.ts';
import { ifStillHere } from '../route.ts';
import { referenceOf } from '../scores/question.ts';
import type { Calibrator, Page, Template } from '../types.ts';
import { words } from '../ui/format.ts';
import { Field, Form, Select, Submit } from '../ui/forms.tsx';
import { Card, Loaded } from '../ui/parts.tsx';
import { BandStrip } from './strip.tsx';

const DIRECTIONS = [
  ['good', 'a good sign, such as a live face'],
  ['threat', 'a threat, such as fraud'],
] as const;

/** The templates accept high scores. This one has the same bands, counted down from 1. */
function mirrored(template: Template): Template {
  const bands = template.bands.map((band, i) => {
    const end = template.bands[i + 1]?.from ?? 1;
    return { ...band, from: Number((1 - end).toFixed(6)) };
  });
  return { ...template, bands: bands.reverse() };
}

export function CreateCard(props: { action: Action; onCreated: (name: string) => void }) {
  const load = all(
    useWholeList<Page<Template>>('policy-templates'),
    useWholeList<Page<Calibrator>>('calibrators'),
  );
  const [wanted, setWanted] = useState('');
  const [direction, setDirection] = useState('');
  const [calibrator, setCalibrator] = useState('');

  function create(template: Template, { name = '', input }: Record<string, string>): void {
    const here = ifStillHere();
    const inputs = [{ name: input, ...(calibrator ? { calibrator } : { calibrated: true }) }];
    const target = url(`policies/${encodeURIComponent(name)}`, { activate: false });
    props.action.run(
      async (write) => {
        // A wrong guess would accept the threats, with error rates that look good.
        if (!direction) throw new Error('Choose what “A high score is”.');
        await write('PUT', target, { ...template, inputs }, { isNew: true }).catch((error) => {
          throw hasStatus(error, 412)
            ? new Error(`There is a policy named ${name} already.`)
            : error;
        });
        return `Created ${name}, which is not live yet.`;
      },
      () => here(() => props.onCreated(name)),
    );
  }

  return (
    <Card
      title="New policy"
      note="A policy turns scores into accept, retry or reject. With a calibrator, a high score is whatever outcome 1 was in its dataset. Nothing goes live until you activate it."
    >
      <Loaded load={load}>
        {([{ items: templates }, { items: calibrators }]) => {
          const given = (templates.find(({ name }) => name === wanted) ?? templates[0]) as Template;
          const template = direction === 'threat' ? mirrored(given) : given;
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
                  options={[...new Set([...calibrators.map(referenceOf), calibrator])].filter(
                    Boolean,
                  )}
                  value={calibrator}
                  onChange={setCalibrator}
                />
                <Select
                  label="A high score is"
                  none="choose"
                  options={DIRECTIONS}
                  value={direction}
                  onChange={setDirection}
                />
                <Submit>Create</Submit>
              </Form>
              <BandStrip policy={template} />
            </>
          );
        }}
      </Loaded>
    </Card>
  );
}
