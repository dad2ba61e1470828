import { ACTIONS } from '../../domain/policies/policy.ts';
import { send, url } from '../api.ts';
import { setParams } from '../route.ts';
import type { NewVersion, Policy } from '../types.ts';
import { Button, Field, Form, NumberField, Select, Submit } from '../ui/forms.tsx';
import { useAction, useDraft } from '../ui/hooks.ts';
import { Card, Outcome, Tag } from '../ui/parts.tsx';
import { BandStrip } from './strip.tsx';

/** As it is typed. */
interface Band {
  readonly id: number;
  readonly name: string;
  readonly from: string;
  readonly action: string;
}

export function BandsCard({
  policy,
  onAdded,
}: {
  policy: Policy;
  onAdded: (made: Policy) => Promise<void>;
}) {
  const [draft, setDraft] = useDraft<Band[]>(`${policy.name}@${policy.version}`);
  const action = useAction();
  function edit(): void {
    // So that the page stays with this version if another goes live.
    setParams({ policy: policy.name, version: policy.version });
    setDraft(policy.bands.map((band, id) => ({ ...band, id, from: `${band.from ?? ''}` })));
  }

  const save = (given: Band[]) =>
    action.run(async () => {
      const bands = given.map(({ name, from, action }, i) => ({
        name,
        action,
        from: i === 0 ? undefined : from,
      }));
      const made = await send<NewVersion>(
        'PUT',
        url(`policies/${policy.name}`, { activate: false }),
        { ...policy, bands },
      );
      setDraft(undefined);
      await onAdded(made);
      return [`Saved as version ${made.version}, which is not live yet.`, ...made.warnings].join(
        ' ',
      );
    });

  return (
    <Card
      title={`Bands of version ${policy.version}`}
      note={policy.description}
      tools={
        <div class="row middle">
          <Tag tone={policy.active ? 'ok' : 'warning'}>{policy.active ? 'live' : 'not live'}</Tag>
          <Button
            needs="admin"
            aria-expanded={draft !== undefined}
            onClick={() => (draft ? setDraft(undefined) : edit())}
          >
            {draft ? 'Discard changes' : 'Edit bands'}
          </Button>
        </div>
      }
    >
      <BandStrip policy={policy} />
      {draft && <BandForm bands={draft} onChange={setDraft} onSubmit={() => save(draft)} />}
      <Outcome of={action} />
    </Card>
  );
}

function BandForm({
  bands,
  onChange,
  onSubmit,
}: {
  bands: Band[];
  onChange: (bands: Band[]) => void;
  onSubmit: () => void;
}) {
  const id = 1 + Math.max(...bands.map((band) => band.id));
  return (
    <Form needs="admin" class="stack" onSubmit={onSubmit}>
      {bands.map((band, i) => {
        const set = (change: Partial<Band>) => onChange(bands.with(i, { ...band, ...change }));
        return (
          <fieldset key={band.id} class="row band" aria-label={`Band ${i + 1}`}>
            <Field
              label="Name"
              size={14}
              required
              value={band.name}
              onInput={({ currentTarget }) => set({ name: currentTarget.value })}
            />
            {i === 0 ? (
              <Field label="From" type="number" placeholder="lowest" disabled />
            ) : (
              <NumberField
                label="From"
                value={band.from}
                onInput={({ currentTarget }) => set({ from: currentTarget.value })}
              />
            )}
            <Select
              label="Action"
              options={ACTIONS}
              value={band.action}
              onChange={(action) => set({ action })}
            />
            <Button
              onClick={() =>
                onChange(bands.toSpliced(i + 1, 0, { id, name: '', from: '', action: 'review' }))
              }
            >
              Add one after
            </Button>
            {bands.length > 1 && (
              <Button onClick={() => onChange(bands.toSpliced(i, 1))}>Remove</Button>
            )}
          </fieldset>
        );
      })}
      <div class="row middle">
        <Submit>Save as a new version</Submit>
        <Tag tone="warning">not saved</Tag>
        <small>Backtests and tuning use saved versions.</small>
      </div>
    </Form>
  );
}
