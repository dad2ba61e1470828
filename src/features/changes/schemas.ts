import { type Static, Type } from '@sinclair/typebox';
import { CHANGE_TYPES } from '../../domain/shared/changes.ts';
import { EXPECTED, Named, Nullable, SomeOf } from '../../schema/types.ts';
import { Change } from '../shared/change-schemas.ts';
import { pageFields } from '../shared/paging.ts';
import { Query } from '../shared/schemas.ts';

const Place = (description: string) =>
  Type.Optional(
    Type.String({ pattern: '^\\d{0,15}$', description, [EXPECTED]: 'the id of a change' }),
  );

const type = Type.Optional(SomeOf(CHANGE_TYPES));

export const ChangeQuery = Query({
  after: Place('The id of a change, or a `last_id`. Without it, the list starts with the oldest'),
  cursor: Place('The same as `after`, and comes before it'),
  type,
  limit: pageFields.limit,
});
export type ChangeQuery = Static<typeof ChangeQuery>;

export const StreamQuery = Query({
  after: Place('The id of a change. Without it, the stream starts now'),
  type,
});
export type StreamQuery = Static<typeof StreamQuery>;

export const StreamHeaders = Type.Object({
  'last-event-id': Place('The same as `after`, and comes before it'),
});

export const ChangePage = Named(
  'ChangePage',
  Type.Object(
    {
      items: Type.Array(Change),
      next_cursor: Nullable(Type.String(), { description: 'Null when there is no more for now' }),
      last_id: Type.String({
        description: 'The `after` of the next call, also when this one had no items',
      }),
    },
    { description: 'A page, oldest first' },
  ),
);
