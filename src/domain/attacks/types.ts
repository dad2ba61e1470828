import { invalid } from '../shared/refusal.ts';
import { quote } from '../shared/wording.ts';
import { MAX_VALUE, refusePast } from './limits.ts';

export interface VariableSpec {
  readonly name: string;
  readonly description: string;
  /** The range of its thresholds. */
  readonly min: number;
  readonly max: number;
  /** The least Tn that is learned. A user may set a lower one. */
  readonly floor: number;
  readonly has_tx: boolean;
  /** False for one that only traffic has named: it belongs to just the APIs that have used it. */
  readonly declared: boolean;
}

export interface AttackType {
  readonly type: string;
  readonly description: string;
  /** Sorted by name. */
  readonly variables: readonly VariableSpec[];
}

const PLAIN = { description: '', min: 0, max: MAX_VALUE, floor: 0, has_tx: true, declared: false };

/** What an access log tells of one client in one minute. */
const MEASURES = {
  bytes: { description: 'Bytes sent in a minute', floor: 1_000_000 },
  paths: { description: 'Distinct paths in a minute', floor: 10, has_tx: false },
  denied: { description: '401 and 403 answers in a minute', floor: 5 },
  failed: { description: 'Other 4xx answers in a minute', floor: 10 },
  failedPaths: { description: 'Distinct failing paths in a minute', floor: 5 },
  requests: { description: 'Requests in a minute', floor: 20 },
  deletes: { description: 'DELETE requests in a minute', floor: 5 },
} as const;
export type Measure = keyof typeof MEASURES;

function logType(type: string, description: string, measures: readonly Measure[]) {
  const variables = measures.map((measure, i) => ({
    ...PLAIN,
    ...MEASURES[measure],
    name: 'AB'.charAt(i),
    declared: true,
    measure,
  }));
  return { type, description, variables };
}

/** Those that an access log feeds. */
export const LOG_TYPES = [
  logType('data_exfiltration_attack', 'A client takes far more data than others', [
    'bytes',
    'paths',
  ]),
  logType('login_attack', 'A client guesses credentials', ['denied']),
  logType('probing_attack', 'A client searches for weak spots', ['failed', 'failedPaths']),
  logType('flooding_attack', 'A client sends far more requests than others', ['requests']),
  logType('data_deletion_attack', 'A client deletes far more than others', ['deletes']),
];

/** Scripts written for ABS name these. Only observations feed them, so their variables mean what the sender does. */
const ABS_TYPES = [1, 2].map((number) => ({
  type: `api_memory_attack_type_${number}`,
  description: "A client strains the server's memory",
  variables: [...'ABC'].map((name) => ({ ...PLAIN, name, declared: true })),
}));

export const BUILT_IN_TYPES: readonly AttackType[] = [...LOG_TYPES, ...ABS_TYPES];

/** Returns the names, which must be fit for an attack code. */
export function checkNames(field: string, names: readonly string[]): readonly string[] {
  if (names.length === 0) throw invalid(field, 'must name at least one variable');
  refusePast('typeVariables', names.length, field);
  const odd = names.find((name) => !/^[A-Za-z]\w{0,31}$/.test(name));
  if (odd === undefined) return names;
  const rule = 'up to 32 letters, digits and underscores, starting with a letter';
  throw invalid(field, `must have names of ${rule}, unlike ${quote(odd)}`);
}

function byName(a: { readonly name: string }, b: { readonly name: string }): number {
  return a.name < b.name ? -1 : 1;
}

export function typeOf(types: readonly AttackType[], type: string): AttackType | undefined {
  return types.find((one) => one.type === type);
}

export function specOf(
  types: readonly AttackType[],
  type: string,
  name: string,
): VariableSpec | undefined {
  return typeOf(types, type)?.variables.find((spec) => spec.name === name);
}

export interface TypeChange {
  readonly description?: string;
  readonly variables?: Readonly<Record<string, Partial<Omit<VariableSpec, 'name'>>>>;
}

/** Creates a type or merges a change into it. Variables that are not named stay as they are. */
export function withType(
  types: readonly AttackType[],
  type: string,
  change: TypeChange,
): AttackType[] {
  const before = typeOf(types, type);
  const variables = new Map(before?.variables.map((spec) => [spec.name, spec]));
  for (const [name, fields] of Object.entries(change.variables ?? {})) {
    const spec = { ...PLAIN, ...variables.get(name), ...fields, name };
    if (spec.min >= spec.max) throw invalid(`variables.${name}.min`, 'must be less than max');
    variables.set(name, spec);
  }
  checkNames('variables', [...variables.keys()]);
  refusePast('types', types.length + (before ? 0 : 1), 'type');

  const after = {
    type,
    description: change.description ?? before?.description ?? '',
    variables: [...variables.values()].sort(byName),
  };
  return before ? types.map((one) => (one === before ? after : one)) : [...types, after];
}
