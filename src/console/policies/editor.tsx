import { ACTIONS } from '../../domain/policies/policy.ts';
import type { Policy } from '../types.ts';
import { words } from '../ui/format.ts';
import { Button, Field, Form, NumberField, Select, Submit } from '../ui/forms.tsx';
import { Tag } from '../ui/parts.tsx';

const ACTION_OPTIONS = ACTIONS.map((action) => [action, words(action)] as const);

interface Band {
  readonly id: number;
  readonly name: string;
  readonly from: string;
  readonly action: string;
}

/** The bands and the gate, as they are typed. A gate with no `min` is none. */
export interface Draft {
  readonly bands: readonly Band[];
  readonly gate: Readonly<Record<'min' | 'action' | 'on_missing', string>>;
}

export function draftOf({ bands, quality_gate: gate }: Policy): Draft {
  return {
    bands: bands.map((band, id) => ({ ...band, id, from: `${band.from ?? ''}` })),
    gate: {
      min: `${gate?.min ?? ''}`,
      action: gate?.action ?? 'retry',
      on_missing: gate?.on_missing ?? '',
    },
  };
}

/** What a draft changes in a policy's definition. */
export function changesOf({ bands, gate }: Draft) {
  return {
    bands: bands.map(({ name, from, action }, i) => ({
      name,
      action,
      from: i === 0 ? undefined : from,
    })),
    quality_gate:
      gate.min === '' ? undefined : { ...gate, on_missing: gate.on_missing || undefined },
  };
}

export function Editor(props: {
  draft: Draft;
  onChange: (draft: Draft) => void;
  onSubmit: () => void;
}) {
  const { bands, gate } = props.draft;
  const setBands = (next: readonly Band[]) => props.onChange({ gate, bands: next });
  const setGate = (change: Partial<Draft['gate']>) =>
    props.onChange({ bands, gate: { ...gate, ...change } });
  const added = {
    id: 1 + Math.max(...bands.map(({ id }) => id)),
    name: '',
    from: '',
    action: 'review',
  };
  return (
    <Form needs="admin" class="stack" onSubmit={props.onSubmit}>
      {bands.map((band, i) => {
        const set = (change: Partial<Band>) => setBands(bands.with(i, { ...band, ...change }));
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
              options={ACTION_OPTIONS}
              value={band.action}
              onChange={(action) => set({ action })}
            />
            <Button onClick={() => setBands(bands.toSpliced(i + 1, 0, added))}>
              Add one after
            </Button>
            {bands.length > 1 && (
              <Button onClick={() => setBands(bands.toSpliced(i, 1))}>Remove</Button>
            )}
          </fieldset>
        );
      })}
      <fieldset class="row band" aria-label="Quality gate">
        <Field
          label="Least quality"
          type="number"
          step="any"
          placeholder="no gate"
          value={gate.min}
          onInput={({ currentTarget }) => setGate({ min: currentTarget.value })}
        />
        {gate.min !== '' && (
          <>
            <Select
              label="Below it"
              options={ACTION_OPTIONS}
              value={gate.action}
              onChange={(action) => setGate({ action })}
            />
            <Select
              label="With no quality given"
              none="skip the gate"
              options={ACTION_OPTIONS}
              value={gate.on_missing}
              onChange={(on_missing) => setGate({ on_missing })}
            />
          </>
        )}
      </fieldset>
      <div class="row middle">
        <Submit>Save as a new version</Submit>
        <Tag tone="warning">not saved</Tag>
        <small>Backtests and tuning use saved versions.</small>
      </div>
    </Form>
  );
}
