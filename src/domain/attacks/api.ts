import { refusePast } from './limits.ts';
import type { Clock } from './schedule.ts';
import { type InForce, inForce, type Variable } from './thresholds.ts';
import { type AttackType, specOf, typeOf, type VariableSpec } from './types.ts';

/** The thresholds of one API. */
export interface Api {
  readonly name: string;
  /** Of its latest entry in the history. */
  readonly version: number;
  /** How many of those entries users made. */
  readonly edits: number;
  /** How often its training has been started again. */
  readonly retrainings: number;
  /** Null before its first observation. */
  readonly clock: Clock | null;
  /** Only ever added to, so a variable's place here finds its summaries. */
  readonly variables: readonly Variable[];
}

export function newApi(name: string): Api {
  return { name, version: 0, edits: 0, retrainings: 0, clock: null, variables: [] };
}

export function isTraining({ clock }: Api): boolean {
  return clock === null || clock.updated === null;
}

/** Forgets all that was learned, and keeps what users have set. */
export function untrained(api: Api): Api {
  const variables = api.variables.map(({ system: _, ...variable }) => variable);
  return { ...api, retrainings: api.retrainings + 1, clock: null, variables };
}

/** Gives the API the named variables of a type, and all that the type declares. */
export function withVariables(
  api: Api,
  types: readonly AttackType[],
  type: string,
  names: readonly string[],
): Api {
  const specs = typeOf(types, type)?.variables ?? [];
  const added = specs
    .filter(({ name, declared }) => declared || names.includes(name))
    .filter(({ name }) => !api.variables.some((one) => one.type === type && one.name === name))
    .map(({ name }) => ({ type, name, clients: [] }));
  if (added.length === 0) return api;
  refusePast('apiVariables', api.variables.length + added.length, 'type');
  return { ...api, variables: [...api.variables, ...added] };
}

export interface Member {
  readonly place: number;
  readonly variable: Variable;
  readonly spec: VariableSpec;
}

/** The API's variables of one type, or of every type, in the order of their types and names. */
export function membersOf(api: Api, types: readonly AttackType[], type?: string): Member[] {
  const members = api.variables.flatMap((variable, place) => {
    const isWanted = variable.type === (type ?? variable.type);
    const spec = isWanted && specOf(types, variable.type, variable.name);
    return spec ? [{ place, variable, spec }] : [];
  });
  const keyOf = ({ variable }: Member): string => `${variable.type} ${variable.name}`;
  return members.sort((a, b) => (keyOf(a) < keyOf(b) ? -1 : 1));
}

/** What each client is held against. Most have no values of their own, and share one answer. */
export function rulesOf(members: readonly Member[]): (client: string) => InForce[] {
  const rulesFor = (client?: string): InForce[] =>
    members.map(({ variable, spec }) => inForce(variable, spec, client));
  const special = new Set(members.flatMap(({ variable }) => variable.clients.map(([id]) => id)));
  const usual = rulesFor();
  return (client) => (special.size > 0 && special.has(client) ? rulesFor(client) : usual);
}
