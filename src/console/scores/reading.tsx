import { useEffect, useState } from 'preact/hooks';
import { type Query, url } from '../data/api.ts';
import { Check, Field, Select } from '../ui/forms.tsx';

/** How a file is to be read, where the service cannot tell by itself. */

const FIELDS = {
  sheet: ['Sheet', 'first with data'],
  encoding: ['Encoding', 'detected'],
  missing: ['Values that mean missing', 'such as -1; 999'],
  text: ['Columns to keep as text', 'such as version'],
  label: ['A name in the header', 'if it was not found'],
} as const;

export type Reading = Partial<Record<keyof typeof FIELDS | 'decimal', string>> & {
  readonly header?: boolean;
};

export function uploadUrl(name: string, reading: Reading, more: Query): string {
  const { missing = '', text = '', header = true, ...single } = reading;
  const lists = Object.entries({ missing, text }).flatMap(([option, list]) =>
    list
      .split(';')
      .filter((value) => value.trim())
      .map((value) => `&${option}=${encodeURIComponent(value.trim())}`),
  );
  const path = `datasets/${encodeURIComponent(name)}`;
  return url(path, { ...single, header, ...more }) + lists.join('');
}

export function ReadingOptions(props: {
  reading: Reading;
  /** Whether the service has something to say that one of them may mend. */
  isCalledFor: boolean;
  onChange: (reading: Reading) => void;
}) {
  const { reading, isCalledFor } = props;
  const [isOpen, setIsOpen] = useState(false);
  useEffect(() => void (isCalledFor && setIsOpen(true)), [isCalledFor]);
  const set = (change: Reading) => props.onChange({ ...reading, ...change });
  return (
    <details open={isOpen} onToggle={({ currentTarget }) => setIsOpen(currentTarget.open)}>
      <summary>How to read the file</summary>
      <div class="row">
        {Object.entries(FIELDS).map(([name, [label, placeholder]]) => (
          <Field
            key={name}
            label={label}
            placeholder={placeholder}
            size={14}
            value={reading[name as keyof typeof FIELDS] ?? ''}
            onInput={({ currentTarget }) => set({ [name]: currentTarget.value })}
          />
        ))}
        <Select
          label="Decimal mark"
          none="detected"
          options={['point', 'comma']}
          value={reading.decimal ?? ''}
          onChange={(decimal) => set({ decimal })}
        />
        <Check
          label="No header"
          checked={reading.header === false}
          onChange={() => set({ header: reading.header === false })}
        />
      </div>
    </details>
  );
}
