import {
  FormatRegistry,
  Kind,
  type SchemaOptions,
  type TNull,
  type TObject,
  type TProperties,
  type TSchema,
  type TString,
  type TUnion,
  type TUnsafe,
  Type,
  TypeRegistry,
} from '@sinclair/typebox';
import { parseDate, parseTime } from '../domain/shared/time.ts';

/** The schema option that words what a value must be, where the wording cannot be derived. */
export const EXPECTED = Symbol('expected');

TypeRegistry.Set<{ enum: readonly unknown[] }>('OneOf', (schema, value) =>
  schema.enum.includes(value),
);
FormatRegistry.Set('date-time', (text) => !Number.isNaN(parseTime(text)));
FormatRegistry.Set('date', (text) => !Number.isNaN(parseDate(text)));

/** One of some words. It is a plain `enum` in OpenAPI, where a union of literals is an `anyOf`. */
export function OneOf<const Word extends string>(
  words: readonly Word[],
  options: SchemaOptions = {},
): TUnsafe<Word> {
  return Type.Unsafe<Word>({ [Kind]: 'OneOf', type: 'string', enum: words, ...options });
}

/** An object that refuses fields it does not know. */
export function Closed<Fields extends TProperties>(
  fields: Fields,
  options: SchemaOptions = {},
): TObject<Fields> {
  return Type.Object(fields, { ...options, additionalProperties: false });
}

export function Nullable<T extends TSchema>(
  schema: T,
  options: SchemaOptions = {},
): TUnion<[T, TNull]> {
  return Type.Union([schema, Type.Null()], options);
}

/** An object with any names. `Type.Record` would skip the check of a name with a line break. */
export function MapOf<T extends TSchema>(
  values: T,
  options: SchemaOptions = {},
): TUnsafe<Readonly<Record<string, T['static']>>> {
  return Type.Unsafe(Type.Object({}, { ...options, additionalProperties: values }));
}

export function Time(options: SchemaOptions = {}): TString {
  return Type.String({
    format: 'date-time',
    [EXPECTED]: 'an RFC 3339 time with its zone, such as 2026-01-31T09:30:00Z',
    ...options,
  });
}

export function DateOrTime(description: string): TUnion<[TString, TString]> {
  return Type.Union([Type.String({ format: 'date' }), Time()], {
    description,
    [EXPECTED]: 'a date such as 2026-01-31, or a time with its zone such as 2026-01-31T09:30:00Z',
  });
}
