import type { Learning } from '../../types.ts';

/** What the form of learning asks, and which settings the answers stand for. */

type Settings = Learning & { readonly decay_factor: number };

interface Answer {
  readonly text: string;
  readonly effect: string;
  readonly settings: Pick<Learning, 'strategy'> & Partial<Learning>;
}

export const ANSWERS = {
  mistakes: {
    text: 'The mistakes that they notice',
    effect:
      'Thresholds go to where mistakes cost least. It must hear of misses, by reports or by audits.',
    settings: { strategy: 'evidence', unreviewed: 'correct' },
  },
  sample: {
    text: 'A verdict on some events, right or wrong',
    effect: 'The same, from reviewed events alone. It suits work in Review.',
    settings: { strategy: 'evidence', unreviewed: 'unknown' },
  },
  budget: {
    text: 'Only false alarms, or nothing',
    effect: 'From the next event on, the alert line goes each day as low as a budget allows.',
    settings: { strategy: 'budget' },
  },
  decay: {
    text: 'Mistakes, of events that were never sent here',
    effect: 'Each one nudges the thresholds.',
    settings: { strategy: 'decay' },
  },
  off: {
    text: 'I set the thresholds myself',
    effect: 'Feedback is counted, and moves nothing.',
    settings: { strategy: 'off' },
  },
} as const satisfies Record<string, Answer>;

interface Numeric {
  readonly hint: string;
  readonly max: number;
  readonly isWhole?: boolean;
  /** Those under which it matters, if not all. */
  readonly strategies?: readonly Learning['strategy'][];
}

export const NUMBERS = {
  alerts_per_day: { hint: 'The budget for an ordinary day.', max: 1e9, strategies: ['budget'] },
  miss_cost: { hint: 'How many false alarms one miss is worth.', max: 1e6 },
  audit_rate: { hint: 'The share of quiet events put up for review, 0 to 1.', max: 1 },
  min_line: { hint: 'Nothing automatic takes it lower.', max: 100, isWhole: true },
  max_line: { hint: 'Nothing automatic takes it higher.', max: 100, isWhole: true },
  decay_factor: {
    hint: 'How far one feedback moves the thresholds, 0 to 1.',
    max: 1,
    strategies: ['decay', 'evidence'],
  },
  max_drift: {
    hint: 'In points, from where you last set them.',
    max: 100,
    strategies: ['budget', 'decay'],
  },
} as const satisfies Partial<Record<keyof Settings, Numeric>>;

type NumberName = keyof typeof NUMBERS;

/** All as text, as it is typed. `strategy` holds the name of an answer. */
export type Fields = Record<NumberName | 'miss_reports' | 'segment_by' | 'strategy', string>;

export function fieldsOf(settings: Settings): Fields {
  const { strategy, unreviewed, miss_reports, segment_by } = settings;
  const numbers = Object.keys(NUMBERS).map((name) => [
    name,
    `${settings[name as NumberName] ?? ''}`,
  ]);
  const answer =
    strategy !== 'evidence' ? strategy : unreviewed === 'correct' ? 'mistakes' : 'sample';
  return { ...Object.fromEntries(numbers), miss_reports, segment_by, strategy: answer };
}

export function settingsOf({ strategy }: Fields): Answer['settings'] {
  return ANSWERS[strategy as keyof typeof ANSWERS].settings;
}

export function numbersOnShow(fields: Fields): [NumberName, Numeric][] {
  return (Object.entries(NUMBERS) as [NumberName, Numeric][]).filter(
    ([, { strategies }]) => strategies?.includes(settingsOf(fields).strategy) ?? true,
  );
}
