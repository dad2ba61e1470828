import { type Static, Type } from '@sinclair/typebox';
import { fold } from '../../../domain/shared/names.ts';
import { MAX_SCORE } from '../../../domain/shared/scale.ts';
import { SEGMENT_LIMITS } from '../../../domain/shared/segment.ts';
import { ALERTING_LIMITS, WEEKDAYS } from '../../../domain/thresholds/alerting-settings.ts';
import { Closed, Named, Nullable, OneOf, READ, Time } from '../../../schema/types.ts';
import { HistoryOf, reasonField } from '../../shared/history-schemas.ts';
import { Count, counted, ignored, Warnings } from '../../shared/schemas.ts';
import { Conditions } from '../../shared/selection.ts';

/** How long a snooze may last: for a write key, and for an admin. */
export const SNOOZE_MINUTES = { write: 24 * 60, admin: 366 * 24 * 60 };

const FULL_NAMES = ['monday', 'tuesday', 'wednesday', 'thursday', 'friday', 'saturday', 'sunday'];

const Weekday = OneOf(WEEKDAYS, {
  [READ]: (value: unknown) => {
    const day = typeof value === 'string' ? fold(value) : '';
    return WEEKDAYS.find((short, i) => day === short || day === FULL_NAMES[i]) ?? value;
  },
});

const name = Type.Optional(
  Type.String({
    minLength: 1,
    maxLength: ALERTING_LIMITS.nameLength,
    description: 'What answers call it. Without one, they give its conditions',
  }),
);
const when = Type.Optional(
  Conditions('Segment names, each with a value or a list of them', SEGMENT_LIMITS.names),
);

const Rule = Named(
  'AlertingRule',
  Closed(
    {
      name,
      when,
      hours: Type.Optional(
        Type.String({ maxLength: 32, description: 'In `time_zone`', examples: ['22:00-06:00'] }),
      ),
      days: Type.Optional(
        Type.Array(Weekday, {
          maxItems: WEEKDAYS.length,
          description: 'Those on which the `hours` start',
        }),
      ),
      until: Type.Optional(Time({ description: 'When it ends, and is removed' })),
      mute: Type.Optional(
        Type.Boolean({ description: 'An alert that it matches does not notify' }),
      ),
      adjust: Type.Optional(
        Type.Integer({
          minimum: -MAX_SCORE,
          maximum: MAX_SCORE,
          description: 'Points added to all three thresholds',
        }),
      ),
      snooze: Type.Optional(Type.Boolean({ description: 'Whether a snooze made it' })),
    },
    {
      description:
        'It has `mute: true` or `adjust`, and matches an event that meets all its conditions',
    },
  ),
);

export const Alerting = Named(
  'Alerting',
  Type.Object(
    {
      time_zone: Type.String({
        maxLength: 64,
        description: 'An IANA name',
        examples: ['Europe/Berlin'],
      }),
      cooldown_seconds: Type.Number({
        minimum: 0,
        maximum: ALERTING_LIMITS.cooldownSeconds,
        description:
          "For how long after a notification, by the events' own time, further alerts are repeats",
      }),
      cooldown_by: Nullable(
        Type.Array(Type.String({ minLength: 1, maxLength: SEGMENT_LIMITS.nameLength }), {
          maxItems: SEGMENT_LIMITS.names,
        }),
        {
          description:
            'The segment names that a cooldown is kept for. Null stands for `segment_by`',
        },
      ),
      rules: Type.Array(Rule, {
        maxItems: ALERTING_LIMITS.rules,
        description: 'Any matching mute mutes, and the first matching `adjust` applies',
      }),
      announce: Type.Boolean({
        description:
          'Whether each notification is an `alert.raised` in the feed, and each pick for audit a `review.requested`',
      }),
    },
    { description: 'The alerting settings' },
  ),
);

export const AlertingUpdate = Named(
  'AlertingUpdate',
  Closed({ ...ignored(['warnings']), ...Type.Partial(Alerting).properties, ...reasonField }),
);

/** What a preview looks back on. */
export const PREVIEWED = { days: 7, events: 50_000 };

const Effect = Named(
  'AlertingEffect',
  Type.Object({
    alerts: counted('The sum of the next three'),
    notified: Count,
    repeats: Count,
    muted: Count,
    reported: Type.Object(
      {
        false_alarms_notified: Count,
        threats_silenced: counted('Muted, repeats, or no longer alerts through an `adjust`'),
      },
      { description: 'Among the events that have feedback' },
    ),
    rules: Type.Array(Type.Object({ alerts_added: Count, alerts_silenced: Count }), {
      description: 'For each rule, in order. An alert counts for the first mute that matches it',
    }),
  }),
);

export const AlertingPreview = Named(
  'AlertingPreview',
  Type.Object(
    {
      from: Time(),
      to: Time(),
      events: Count,
      current: Effect,
      proposed: Effect,
      warnings: Warnings,
    },
    { description: "Counted on the stored events, under today's thresholds" },
  ),
);
export type AlertingPreview = Static<typeof AlertingPreview>;

export const Snooze = Named(
  'Snooze',
  Closed(
    {
      name,
      when,
      ...reasonField,
      minutes: Type.Number({
        exclusiveMinimum: 0,
        maximum: SNOOZE_MINUTES.admin,
        description: `With a write key, at most ${SNOOZE_MINUTES.write}`,
      }),
    },
    {
      description: 'Without `when`, it mutes all events',
      examples: [{ when: { camera_id: 'porch' }, minutes: 60 }],
    },
  ),
);
export type Snooze = Static<typeof Snooze>;

export const SnoozeAnswer = Type.Object(Rule.properties, {
  description: 'The rule that was added',
});

export const AlertingHistory = Named('AlertingHistory', HistoryOf(Alerting, 'manual or snooze'));
