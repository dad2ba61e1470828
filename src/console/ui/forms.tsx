import type { ComponentChildren, JSX } from 'preact';
import { useMay } from '../data/access.ts';
import type { Role } from '../types.ts';

/** Hands over its fields by name. Without the role that it `needs`, they are disabled. */
export function Form(props: {
  onSubmit: (fields: Record<string, string>) => void;
  needs?: Role;
  class?: string;
  children: ComponentChildren;
}) {
  function submit(event: SubmitEvent): void {
    event.preventDefault();
    const fields = new FormData(event.target as HTMLFormElement);
    props.onSubmit(Object.fromEntries(fields) as Record<string, string>);
  }
  return (
    <form onSubmit={submit}>
      <fieldset class={props.class ?? 'row'} disabled={!useMay(props.needs)}>
        {props.children}
      </fieldset>
    </form>
  );
}

interface Labelled {
  readonly label: string;
  /** Puts the label beside the control, not above it. */
  readonly inline?: boolean;
}

export function Field({ label, inline, ...input }: Labelled & JSX.IntrinsicElements['input']) {
  return (
    <label class={inline ? 'inline' : undefined}>
      <span>{label}</span>
      <input {...input} />
    </label>
  );
}

export function NumberField(
  props: Labelled & { name?: string; min?: number; max?: number } & Pick<
      JSX.IntrinsicElements['input'],
      'value' | 'defaultValue' | 'onInput'
    >,
) {
  return <Field type="number" step="any" required {...props} />;
}

export function Check({
  label,
  ...input
}: { label: string } & Pick<
  JSX.IntrinsicElements['input'],
  'name' | 'value' | 'checked' | 'onChange'
>) {
  return (
    <label class="inline check">
      <input type="checkbox" {...input} /> {label}
    </label>
  );
}

/** An option is a value, or a value with what to call it. */
export type Option = string | number | readonly [value: string, text: string];

export function Select(
  props: Labelled & {
    options: readonly Option[];
    value: string | number;
    onChange: (value: string) => void;
    /** What to call the empty choice, if there is to be one. */
    none?: string;
  },
) {
  const { label, inline, options, value, onChange, none } = props;
  return (
    <label class={inline ? 'inline' : undefined}>
      <span>{label}</span>
      <select
        aria-label={label}
        value={value}
        onChange={(event) => onChange(event.currentTarget.value)}
      >
        {none && <option value="">{none}</option>}
        {options.map((option) => {
          const [own, text] = typeof option === 'object' ? option : [option, option];
          return (
            <option key={own} value={own}>
              {text}
            </option>
          );
        })}
      </select>
    </label>
  );
}

/** That of a double click would switch back, judge the next event, or pass a warning unread. */
function isSecondClick({ detail }: MouseEvent): boolean {
  return detail > 1;
}

export function Button({
  primary,
  needs,
  onClick,
  ...button
}: { primary?: boolean; needs?: Role; onClick: () => unknown } & Omit<
  JSX.IntrinsicElements['button'],
  'onClick' | 'role'
>) {
  const lack = !useMay(needs) && {
    disabled: true,
    title: `This takes a key with the role ${needs}`,
  };
  return (
    <button
      type="button"
      class={primary ? 'primary' : undefined}
      onClick={(event) => isSecondClick(event) || onClick()}
      {...button}
      {...lack}
    />
  );
}

export function Submit({ children }: { children: ComponentChildren }) {
  return (
    <button
      type="submit"
      class="primary"
      onClick={(event) => isSecondClick(event) && event.preventDefault()}
    >
      {children}
    </button>
  );
}
