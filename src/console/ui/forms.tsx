import type { ComponentChildren, JSX } from 'preact';

/** Hands over its fields by name. */
export function Form(props: {
  onSubmit: (fields: Record<string, string>) => void;
  children: ComponentChildren;
}) {
  function submit(event: SubmitEvent): void {
    event.preventDefault();
    const fields = new FormData(event.target as HTMLFormElement);
    props.onSubmit(Object.fromEntries(fields) as Record<string, string>);
  }
  return (
    <form class="row" onSubmit={submit}>
      {props.children}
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

export function Select(
  props: Labelled & {
    options: readonly (string | number)[];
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
        {options.map((option) => (
          <option key={option} value={option}>
            {option}
          </option>
        ))}
      </select>
    </label>
  );
}

export function Button({
  primary,
  ...button
}: { primary?: boolean } & JSX.IntrinsicElements['button']) {
  return <button type="button" class={primary ? 'primary' : undefined} {...button} />;
}
