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

/** A control, with a line beside it on what it does. */
export function Hinted({ hint, children }: { hint: string; children: ComponentChildren }) {
  return (
    <div class="hinted">
      {children}
      <small>{hint}</small>
    </div>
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

/** One of a few. Unlike a list, it takes no letters, and so leaves them to a view's shortcuts. */
export function Radios(props: {
  label: string;
  options: readonly (readonly [value: string, text: ComponentChildren])[];
  value: string;
  onChange: (value: string) => void;
  class?: string;
}) {
  return (
    <fieldset class={props.class ?? 'row radios'}>
      <legend>{props.label}</legend>
      {props.options.map(([value, text]) => (
        <label key={value} class="inline check">
          <input
            type="radio"
            name={props.label}
            checked={value === props.value}
            onChange={() => props.onChange(value)}
          />
          {text}
        </label>
      ))}
    </fieldset>
  );
}

/** That of a double click would switch back, judge the next event, or pass a warning unread. */
function isSecondClick({ detail }: MouseEvent): boolean {
  return detail > 1;
}

/** Nobody judges a picture in less. */
const DOUBLE_CLICK_MS = 250;
let lastClick = 0;

/** A button that `repeats` takes clicks in quick succession, all but a double click's second. */
export function Button({
  primary,
  needs,
  repeats,
  onClick,
  ...button
}: { primary?: boolean; needs?: Role; repeats?: boolean; onClick: () => unknown } & Omit<
  JSX.IntrinsicElements['button'],
  'onClick' | 'role'
>) {
  const lack = !useMay(needs) && {
    disabled: true,
    title: `This takes a key with the role ${needs}`,
  };
  function click(event: MouseEvent): void {
    const isMeant =
      !isSecondClick(event) || (repeats && event.timeStamp - lastClick > DOUBLE_CLICK_MS);
    lastClick = event.timeStamp;
    if (isMeant) onClick();
  }
  return (
    <button
      type="button"
      class={primary ? 'primary' : undefined}
      onClick={click}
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
