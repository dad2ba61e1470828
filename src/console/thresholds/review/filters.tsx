import { useEffect, useState } from 'preact/hooks';
import { LEVELS } from '../../../domain/thresholds/thresholds.ts';
import type { Query } from '../../data/api.ts';
import { bound, param } from '../../route.ts';
import { Field, Radios } from '../../ui/forms.tsx';
import { type Opened, selectionOf } from '../scope.ts';
import { nounOf } from '../terms.ts';

/** The first is the API's review queue. The others are lists of events, newest first. */
export const SHOWS: Readonly<Record<string, readonly [text: string, filter?: Query]>> = {
  '': ['most useful first'],
  newest: ['not reviewed', { has_feedback: false }],
  alerts: ['alerts not reviewed', { has_feedback: false, alert: true }],
  audit: ['audit picks', { has_feedback: false, review: true }],
  reviewed: ['reviewed', { has_feedback: true }],
  all: ['all events', {}],
};

const NAMES = ['show', 'level', 'value', 'from', 'to'];

/** A day is the reader's own, as the times in the rows are. */
function moment(name: string, clock: string): string | undefined {
  const date = new Date(`${param(name)}T${clock}`);
  return Number.isNaN(date.getTime()) ? undefined : date.toISOString();
}

export function filterOf({ user, learning }: Opened): Query {
  const value = param('value');
  return {
    ...selectionOf({
      user,
      segment: value === undefined ? undefined : [learning.segment_by, value],
    }),
    level: param('level'),
    from: moment('from', '00:00'),
    to: moment('to', '23:59:59.999'),
  };
}

/** A field whose value is a parameter, once it has been entered. */
export function Entered(props: {
  name: string;
  label: string;
  isDate?: boolean;
  /** Has its label inside, to save room. */
  isBare?: boolean;
}) {
  const { name, label, isDate, isBare } = props;
  const { value, onChange } = bound(name);
  const [typed, setTyped] = useState(value);
  useEffect(() => setTyped(value), [value]);
  const enter = (text: string) => text.trim() !== value.trim() && onChange(text.trim());
  return (
    <Field
      label={isBare ? '' : label}
      aria-label={label}
      placeholder={isBare ? label : undefined}
      {...(isDate ? { type: 'date' } : { type: 'search' })}
      size={isBare ? 10 : 14}
      value={typed}
      onInput={({ currentTarget }) => {
        setTyped(currentTarget.value);
        // A picked day, or a cleared search, needs no Enter. A year that is half typed begins with 0.
        if (isDate ? !currentTarget.value.startsWith('0') : currentTarget.value === '')
          enter(currentTarget.value);
      }}
      onBlur={({ currentTarget }) => enter(currentTarget.value)}
      onKeyDown={({ key, currentTarget }) => key === 'Enter' && currentTarget.blur()}
    />
  );
}

/** Folded away, but for a line that says what is chosen. */
export function Filters({ of }: { of: Opened }) {
  const [show = '', level, value, from, to] = NAMES.map(param);
  const chosen = [SHOWS[show]?.[0], level, value, from && `from ${from}`, to && `to ${to}`];
  return (
    <details>
      <summary>Show: {chosen.filter(Boolean).join(', ')}</summary>
      <div class="stack filters">
        <Radios
          label="Show"
          options={Object.entries(SHOWS).map(([name, [text]]) => [name, text])}
          {...bound('show')}
        />
        <Radios
          label="Level"
          options={[['', 'any'], ...LEVELS.map((one) => [one, one] as const)]}
          {...bound('level')}
        />
        <div class="row">
          <Entered name="value" label={`Only the ${nounOf(of.learning.segment_by)}`} />
          <Entered name="from" label="From" isDate />
          <Entered name="to" label="To" isDate />
        </div>
      </div>
    </details>
  );
}
