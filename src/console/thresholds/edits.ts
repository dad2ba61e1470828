import { useEffect } from 'preact/hooks';
import { useDraft } from '../data/draft.ts';
import { LABELS } from './terms.ts';

const isSame = (a: unknown, b: unknown): boolean => JSON.stringify(a) === JSON.stringify(b);

/**
 * The unsaved changes to a form. Fields that were not touched keep following `saved`, so a second
 * person's change to one of those shows at once, and is not written back.
 */
export function useEdits<Fields extends object>(name: string, saved: Fields) {
  type Some = Partial<Fields>;
  /** `base` has each changed field as it was when its change was begun. */
  const [draft, setDraft] = useDraft<{ changes: Some; base: Some }>(name);
  const { changes = {} as Some, base = {} as Some } = draft ?? {};
  const namesIn = (some: Some) => Object.keys(some) as (keyof Fields)[];
  const pick = (from: Some, names: (keyof Fields)[]) =>
    Object.fromEntries(names.map((one) => [one, from[one]])) as Some;
  const differing = (some: Some, from: Some) =>
    namesIn(some).filter((one) => !isSame(some[one], from[one]));

  function keep(next: Some, from: Some, over: Some) {
    const names = differing(next, over);
    return names.length > 0 ? { changes: pick(next, names), base: pick(from, names) } : undefined;
  }

  // A change that equals what is saved would come back as one, once that moves on.
  useEffect(() => {
    if (differing(changes, saved).length < namesIn(changes).length)
      setDraft(keep(changes, base, saved));
  });

  return {
    shown: { ...saved, ...changes },
    changes: pick(changes, differing(changes, saved)),
    set: (more: Some) => setDraft(keep({ ...changes, ...more }, { ...saved, ...base }, saved)),
    discard: () => setDraft(undefined),

    /** For after a save. What was typed while it was on its way stays. */
    settle: () => setDraft((now) => now && keep(now.changes, { ...now.base, ...changes }, changes)),

    /** Throws once if someone else has changed one of the fields that are about to be `sent`. */
    refuseOverwriting(latest: Fields, sent: Some): void {
      const clashes = differing(base, latest).filter(
        (one) => one in sent && !isSame(changes[one], latest[one]),
      );
      if (clashes.length === 0) return;
      setDraft((now) => now && { ...now, base: { ...now.base, ...pick(latest, clashes) } });
      const what = clashes.map((one) =>
        one in LABELS ? `${String(one)} to ${latest[one] || 'nothing'}` : `the ${String(one)}`,
      );
      throw new Error(
        `Not saved: someone else has meanwhile changed ${what.join(' and ')}. Save again to replace that, or discard your changes to see it.`,
      );
    },
  };
}
