import {
  type TObject,
  type TProperties,
  type TSchema,
  type TUnsafe,
  Type,
} from '@sinclair/typebox';
import { DEFAULT_USER } from '../../domain/shared/names.ts';
import { MAX_MAGNITUDE } from '../../domain/shared/scale.ts';
import { Closed, MapOf, Named, Nullable, titleFrom } from '../../schema/types.ts';

/** A query string. A misspelt filter is refused, since ignoring it would give a wrong answer. */
export function Query<Fields extends TProperties>(fields: Fields) {
  const cacheBuster = Type.Unknown({
    description: 'Ignored; for clients that defeat caches',
    readOnly: true,
  });
  return Closed({ ...fields, _: Type.Optional(cacheBuster) });
}

export const UserId = Type.String({ minLength: 1, maxLength: 256 });

export const userField = {
  user_id: Type.Optional({
    ...UserId,
    default: DEFAULT_USER,
    description: 'Selects the calibration, with its events and feedback',
  }),
};

export const UserQuery = Query(userField);

export const dryRunField = {
  dry_run: Type.Optional(Type.Boolean({ description: 'A dry run answers, and changes nothing' })),
};

/** For routes that have always taken other parameters, which get a warning. */
export const DryRunQuery = Type.Object(dryRunField);

/** Fields that a GET returns and a write ignores, so that what was read can be sent back. */
export function ignored(names: readonly string[]): TProperties {
  const field = Type.Optional(Type.Unknown({ readOnly: true }));
  return Object.fromEntries(names.map((name) => [name, field]));
}

export const RawScore = Type.Number({ minimum: -MAX_MAGNITUDE, maximum: MAX_MAGNITUDE });
export const Count = Type.Integer({ minimum: 0 });
export const counted = (description: string) => ({ ...Count, description });
export const Version = Type.Integer({ minimum: 1, maximum: 2 ** 31 - 1 });

export const NotModified = Type.Null({ description: 'The ETag in If-None-Match is current' });

export function ResultsOf<Result extends TSchema>(result: Result) {
  return Type.Object(
    { results: Type.Array(result) },
    { description: 'One result an item, in order', ...titleFrom(result, 'Results') },
  );
}

export const Warnings = Type.Array(Type.String(), { description: 'Reasons to doubt the figures' });

/** An answer that has `warnings` when there are any. */
export function Warned<Fields extends TProperties>(answer: TObject<Fields>) {
  const { properties, description } = answer;
  const warnings = Type.Array(Type.String(), { description: 'What may not be as you meant it' });
  return Type.Object(
    { ...properties, warnings: Type.Optional(warnings) },
    { description, ...titleFrom(answer, 'WithWarnings') },
  );
}

export function warned<Answer extends object>(
  answer: Answer & { warnings?: string[] },
  warnings: string[],
): Answer & { warnings?: string[] } {
  return warnings.length > 0
    ? { ...answer, warnings: [...(answer.warnings ?? []), ...warnings] }
    : answer;
}

/** An answer that can also be had as text of another type. */
export function JsonOr<Answer extends TSchema>(type: string, schema: Answer) {
  const content = { 'application/json': { schema }, [type]: { schema: Type.String() } };
  return { description: schema.description ?? 'Default Response', content } as unknown as TUnsafe<
    Answer['static'] | string
  >;
}

export const NoContent = Type.Null({ description: 'Done' });

export const Figure = (description: string) => Nullable(Type.Number(), { description });

export const Rate = Named(
  'Rate',
  Type.Object(
    { value: Type.Number(), low: Type.Number(), high: Type.Number() },
    { description: 'A share, with its 95% Wilson interval' },
  ),
);

export const mixFields = {
  count: Count,
  counts: MapOf(Count, { description: 'By level or action' }),
  rates: MapOf(Nullable(Type.Number())),
};

export const summaryFields = {
  ...mixFields,
  outcomes: counted('How many have feedback or a label'),
};

export const Estimate = Named(
  'Estimate',
  Type.Object(
    { value: Type.Number(), low: Type.Number(), high: Type.Number() },
    { description: 'An estimate, with its 90% interval' },
  ),
);

export const Estimated = Named(
  'EstimatedMistakes',
  Type.Object(
    {
      false_alarms: Nullable(Estimate),
      misses: Nullable(Estimate),
      reason: Type.Optional(Type.String({ description: 'Why one is null' })),
    },
    { description: 'Mistakes, with those that nobody reported' },
  ),
);
