import { isDeepStrictEqual } from 'node:util';
import { type Api, type Member, membersOf } from '../../../domain/attacks/api.ts';
import { inForce, settingOf } from '../../../domain/attacks/thresholds.ts';
import type { AttackType } from '../../../domain/attacks/types.ts';
import type { Work } from '../../shared/context.ts';
import { recordChange } from '../../shared/history.ts';
import { apiSubject } from '../../shared/subject.ts';
import type { Snapshot } from './schemas.ts';
import { pairView, systemView } from './views.ts';

export interface ApiChange {
  readonly cause: 'user' | 'system' | 'training' | 'renewal' | 'relearning' | 'retrain';
  readonly before: Api;
  readonly after: Api;
  readonly client?: string;
}

/** Puts the variables that differ, if any do, into the history. Returns its latest version. */
export function recordApiChange(
  work: Work,
  types: readonly AttackType[],
  version: number,
  { cause, before, after, client }: ApiChange,
): number {
  const isLearned = cause !== 'user' && cause !== 'system';
  function entryOf(member: Member): Snapshot[number] {
    const { variable, spec } = member;
    return {
      type: variable.type,
      variable: variable.name,
      ...(client && { client_id: client }),
      mode: !isLearned && settingOf(variable, client) ? 'user' : 'system',
      ...(isLearned ? systemView(member) : pairView(inForce(variable, spec, client))),
    };
  }

  const changes = membersOf(after, types)
    .map((member) => {
      const { type, name } = member.variable;
      const variable = before.variables[member.place] ?? { type, name, clients: [] };
      return { was: entryOf({ ...member, variable }), is: entryOf(member) };
    })
    .filter(({ was, is }) => !isDeepStrictEqual(was, is));
  if (changes.length === 0) return version;

  recordChange(work, {
    subject: apiSubject(after.name),
    version: version + 1,
    cause,
    before: changes.map(({ was }) => was),
    after: changes.map(({ is }) => is),
    event_id: null,
  });
  return version + 1;
}
