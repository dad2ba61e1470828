import { WEEKDAYS, type Weekday } from '../../../domain/thresholds/alerting-settings.ts';
import type { Alerting } from '../../types.ts';

/** The alerting settings as the form holds them, and back. Snoozes are no part of the form. */

export type Rule = Alerting['rules'][number];

export interface Condition {
  readonly name: string;
  readonly text: string;
  /** As stored, until the text is edited. A value with a comma in it would not survive the text. */
  readonly values?: NonNullable<Rule['when']>[string];
}

export interface RuleFields {
  readonly name: string;
  readonly conditions: readonly Condition[];
  readonly hours: string;
  readonly days: readonly Weekday[];
  readonly effect: string;
  readonly points: string;
  readonly until?: string;
}

export interface Fields {
  readonly cooldown_seconds: string;
  readonly cooldown_by: string;
  readonly time_zone: string;
  readonly rules: readonly RuleFields[];
}

export const EFFECTS = [
  ['mute', 'mute the alert'],
  ['raise', 'raise the thresholds'],
  ['lower', 'lower the thresholds'],
] as const;

export function ruleFieldsOf({
  name = '',
  when = {},
  hours = '',
  days,
  adjust,
  until,
}: Rule): RuleFields {
  return {
    name,
    conditions: Object.entries(when).map(([of, values]) => ({
      name: of,
      text: [values].flat().join(', '),
      values,
    })),
    hours,
    days: WEEKDAYS.filter((day) => days?.includes(day) ?? true),
    effect: adjust === undefined ? 'mute' : adjust < 0 ? 'lower' : 'raise',
    points: `${Math.abs(adjust ?? 10)}`,
    until,
  };
}

export function fieldsOf(settings: Alerting, segmentBy: string): Fields {
  return {
    cooldown_seconds: `${settings.cooldown_seconds}`,
    cooldown_by: (settings.cooldown_by ?? [segmentBy]).join(', '),
    time_zone: settings.time_zone,
    rules: settings.rules.filter(({ snooze }) => !snooze).map(ruleFieldsOf),
  };
}

const listIn = (text: string): string[] => text.split(',').flatMap((one) => one.trim() || []);

function ruleOf({ name, conditions, hours, days, effect, points, until }: RuleFields): Rule {
  const when = conditions.map(({ name, text, values }) => [name.trim(), values ?? listIn(text)]);
  return {
    name: name.trim() || undefined,
    when: when.length > 0 ? Object.fromEntries(when) : undefined,
    hours: hours.trim() || undefined,
    days: days.length < WEEKDAYS.length ? [...days] : undefined,
    until,
    ...(effect === 'mute'
      ? { mute: true }
      : { adjust: (effect === 'lower' ? -1 : 1) * Number(points) }),
  };
}

export function settingsOf(fields: Fields) {
  return {
    cooldown_seconds: Number(fields.cooldown_seconds),
    cooldown_by: listIn(fields.cooldown_by),
    time_zone: fields.time_zone.trim(),
    rules: fields.rules.map(ruleOf),
  };
}

/** What keeps the form from standing for any settings, if anything does. */
export function gapIn({ cooldown_seconds, rules }: Fields): string | undefined {
  if (cooldown_seconds === '') return 'The cooldown needs a number; 0 is none.';
  for (const [i, { conditions, effect, points }] of rules.entries()) {
    const names = conditions.map(({ name }) => name.trim());
    const isBlank = ({ name, text, values }: Condition) =>
      name.trim() === '' || (values === undefined && listIn(text).length === 0);
    const gap =
      (conditions.some(isBlank) && 'needs a field and a value in each condition') ||
      (new Set(names).size < names.length && 'names a field twice; list its values with commas') ||
      (effect !== 'mute' && points === '' && 'needs its points');
    if (gap) return `Rule ${i + 1} ${gap}.`;
  }
  return undefined;
}
