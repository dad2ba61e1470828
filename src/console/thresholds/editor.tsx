import { useEffect, useState } from 'preact/hooks';
import { firstOutOfOrder } from '../../domain/shared/cuts.ts';
import { MAX_SCORE } from '../../domain/shared/scale.ts';
import { DEFAULT_SETTINGS } from '../../domain/thresholds/calibration.ts';
import {
  cutsOf,
  mapCuts,
  publish,
  sameThresholds,
  THRESHOLD_NAMES,
  type Thresholds,
} from '../../domain/thresholds/thresholds.ts';
import { useAction } from '../data/action.ts';
import { dropDrafts, useDraft } from '../data/draft.ts';
import { confirmed } from '../ui/confirm.tsx';
import { cuts } from '../ui/format.ts';
import { Button, Field } from '../ui/forms.tsx';
import { Outcome, Tag } from '../ui/parts.tsx';
import { Effects } from './effects.tsx';
import {
  Conflict,
  draftOf,
  nameOf,
  type Opened,
  type Saved,
  type Scope,
  writeOver,
} from './scope.ts';
import { LABELS } from './terms.ts';

export interface Tuned {
  readonly of: Opened;
  readonly scope: Scope;
  readonly saved: Saved;
}

/** The thresholds on show: those in force, or a draft with what it was begun from. */
export function useLines({ of, scope, saved }: Tuned) {
  const [stored, setDraft] = useDraft<{ thresholds: Thresholds; base: Saved }>(draftOf(of, scope));
  const draft = stored && !sameThresholds(stored.thresholds, saved.value) ? stored : undefined;
  // Or it would come back as a change, once the thresholds move on.
  useEffect(() => void (stored && !draft && setDraft(undefined)));
  const base = draft?.base ?? saved;
  const propose = (thresholds: Thresholds) =>
    setDraft(sameThresholds(thresholds, saved.value) ? undefined : { thresholds, base });
  const shown = publish(cutsOf(draft?.thresholds ?? saved.value));
  return { shown, base, isChanged: draft !== undefined, propose, setDraft };
}

function thresholdsIn(texts: readonly string[]): Thresholds | undefined {
  const typed = mapCuts((i) => Number(texts[i] || Number.NaN));
  const isOnScale = typed.every((cut) => Number.isInteger(cut) && cut >= 0 && cut <= MAX_SCORE);
  return isOnScale && firstOutOfOrder(typed) === undefined ? publish(typed) : undefined;
}

export function Editor({
  of,
  scope,
  saved,
  lines,
}: Tuned & { lines: ReturnType<typeof useLines> }) {
  const { shown, base, isChanged, propose, setDraft } = lines;
  const action = useAction(shown);

  // On the way to 75, a field holds 7. Such text stays as typed, until the lines are moved otherwise.
  const [typing, setTyping] = useState<{ texts: string[]; over: string }>();
  const texts = typing?.over === cuts(shown) ? typing.texts : cutsOf(shown).map(String);
  const isValid = thresholdsIn(texts) !== undefined;
  function type(next: string[]): void {
    const thresholds = thresholdsIn(next);
    setTyping(thresholds ? undefined : { texts: next, over: cuts(shown) });
    if (thresholds) propose(thresholds);
  }
  function discard(): void {
    setTyping(undefined);
    setDraft(undefined);
  }

  const save = () =>
    action.run(
      async (write) => {
        await writeOver(write, scope, base, ['PATCH', '', shown]).catch((error) => {
          if (error instanceof Conflict)
            setDraft((draft) => draft && { ...draft, base: error.theirs });
          throw error;
        });
        return `Saved ${cuts(shown)}.`;
      },
      // A line that was moved meanwhile stays where it is, as a draft over what has been saved.
      () =>
        setDraft((draft) =>
          draft && !sameThresholds(draft.thresholds, shown)
            ? { ...draft, base: { ...base, value: shown } }
            : undefined,
        ),
    );

  async function reset(): Promise<void> {
    const details = `The thresholds go from ${cuts(saved.value)} to ${cuts(DEFAULT_SETTINGS)}, and the decay factor from ${saved.value.decay_factor} to ${DEFAULT_SETTINGS.decay_factor}. What was learned, also for segments, is forgotten.`;
    if (!(await confirmed(`Reset ${nameOf(scope)}?`, details, 'Reset'))) return;
    action.run(
      (write) =>
        writeOver(write, scope, saved, ['POST', '/reset']).then(() => 'Reset to the defaults.'),
      () => dropDrafts(of.drafts),
    );
  }

  async function inherit(): Promise<void> {
    const question = `Give ${nameOf(scope)} the shared thresholds?`;
    const details = `It loses its own, ${cuts(saved.value)}, which stay in its history.`;
    if (!(await confirmed(question, details, 'Use the shared ones'))) return;
    const done = 'It follows the shared thresholds again.';
    action.run((write) => writeOver(write, scope, saved, ['DELETE', '']).then(() => done), discard);
  }

  const maySave = isChanged && isValid;
  return (
    <>
      <div class="row">
        {THRESHOLD_NAMES.map((name, i) => (
          <Field
            key={name}
            label={LABELS[name]}
            type="number"
            class="short"
            min={0}
            max={MAX_SCORE}
            value={texts[i]}
            aria-invalid={!isValid}
            onInput={({ currentTarget }) => type(texts.with(i, currentTarget.value))}
          />
        ))}
        <Button primary needs="admin" aria-disabled={!maySave} onClick={() => maySave && save()}>
          Save
        </Button>
        <Button aria-disabled={!isChanged && isValid} onClick={discard}>
          Discard
        </Button>
        {scope.segment === undefined && (
          <Button needs="admin" onClick={reset}>
            Reset to defaults
          </Button>
        )}
        {scope.segment && saved.value.source !== 'inherited' && (
          <Button needs="admin" onClick={inherit}>
            Use the shared thresholds
          </Button>
        )}
      </div>
      <p>
        {!isValid && <Tag tone="warning">give three rising whole numbers</Tag>}{' '}
        {isChanged && <Tag tone="warning">not saved</Tag>} In force: {cuts(saved.value)}
        {saved.value.source === 'inherited' && '. It follows the shared thresholds.'}
      </p>
      <Outcome of={action} />
      <Effects scope={scope} proposal={isValid ? (isChanged ? shown : {}) : undefined} />
    </>
  );
}
