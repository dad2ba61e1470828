import type { Static, TSchema } from '@sinclair/typebox';
import { TypeCompiler } from '@sinclair/typebox/compiler';
import { invalidFields } from '../domain/shared/refusal.ts';
import { coerce } from './coerce.ts';
import { complaintsOf } from './complaints.ts';
import { unstorable } from './storable.ts';

export interface ParserOptions {
  /** What to call the whole value in a complaint. */
  readonly whole: string;
  /** Whether every value arrives as text, as in a query string or the environment. */
  readonly allText: boolean;
}

/** A function that returns its input as the schema describes it, or throws an `invalid` refusal. */
export function parserOf<T extends TSchema>(
  schema: T,
  { whole, allText }: ParserOptions,
): (input: unknown) => Static<T> {
  const compiled = TypeCompiler.Compile(schema);
  return (input) => {
    const fault = unstorable(input, whole);
    if (fault) throw invalidFields([fault]);
    if (compiled.Check(input)) return input;
    const value = coerce(schema, input, allText);
    if (compiled.Check(value)) return value;
    throw invalidFields(complaintsOf(compiled.Errors(value), whole));
  };
}
