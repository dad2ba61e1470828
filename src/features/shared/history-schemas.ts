import { type TSchema, Type } from '@sinclair/typebox';
import type { Sheet } from '../../domain/shared/sheet.ts';
import { Nullable, Time } from '../../schema/types.ts';
import { EventId } from './event-schemas.ts';
import { PageOf } from './paging.ts';
import { Version } from './schemas.ts';

/** A page of changes, whose `before` and `after` hold `values`. */
export function HistoryOf<Values extends TSchema>(values: Values, causes: string) {
  return PageOf(
    Type.Object({
      version: Version,
      cause: Type.String({ description: causes }),
      actor: Type.String({ description: 'The name of the key that made the change' }),
      before: Nullable(values, { description: 'Null in the first version' }),
      after: values,
      event_id: Nullable(EventId, { description: 'The event whose feedback caused the change' }),
      created_at: Time(),
    }),
  );
}

/** The same as CSV, for values with these fields. With none, they stay JSON. */
export function historySheet(...fields: string[]): Sheet {
  const sides = ['before', 'after'].flatMap((side) =>
    fields.length > 0 ? fields.map((field) => `${side}.${field}`) : side,
  );
  return { name: 'history', columns: `version created_at cause actor event_id ${sides.join(' ')}` };
}
