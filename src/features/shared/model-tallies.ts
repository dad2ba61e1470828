import type { Selection, Subject } from '../../store/store.ts';

/** Decisions are also tallied by each of their `model_versions`, as if it were a segment. */

/** What `segment_by` puts before a model's name, and the longest name that is tallied. */
export const MODELS = { prefix: 'model_versions.', nameLength: 128 } as const;

/** Where some tallies are kept. */
export type Source = Pick<Selection, 'subject' | 'segment'>;

/**
 * No policy's name holds an `@`. Under a subject of their own, models neither mix with the policy's
 * segments nor count towards the limit on them.
 */
export function modelsSubject(subject: Subject): Subject {
  return `${subject}@models`;
}

export function modelSourcesOf(
  subject: Subject,
  versions: Readonly<Record<string, string | number>> = {},
): Source[] {
  return Object.entries(versions)
    .filter(([name]) => name.length <= MODELS.nameLength)
    .map(([name, version]) => ({
      subject: modelsSubject(subject),
      segment: { [name]: `${version}` },
    }));
}
