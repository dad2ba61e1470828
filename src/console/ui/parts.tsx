import type { ComponentChildren } from 'preact';
import { key } from '../api.ts';
import { Button } from './forms.tsx';
import { type Action, type Load, useLostFocus } from './hooks.ts';

interface Parent {
  readonly children?: ComponentChildren;
}

export function Card(props: Parent & { title: string; note?: string; tools?: ComponentChildren }) {
  return (
    <section class="card" aria-label={props.title}>
      <div class="row spread">
        <h2>{props.title}</h2>
        {props.tools && <div class="row">{props.tools}</div>}
      </div>
      {props.note && <p class="muted">{props.note}</p>}
      {props.children}
    </section>
  );
}

export function Loaded<T>(props: { load: Load<T>; children: (data: T) => ComponentChildren }) {
  const { data, error, reload } = props.load;
  return (
    <>
      {error && (
        <p role="alert">
          {error} <Button onClick={reload}>Try again</Button>
        </p>
      )}
      {data !== undefined ? props.children(data) : !error && <p class="muted">Loading…</p>}
    </>
  );
}

/** The outcome of an action, in the API's own words where it failed. With `steady`, it never takes more room. */
export function Outcome({ of, steady }: { of: Action; steady?: boolean }) {
  const status = useLostFocus<HTMLParagraphElement>(of);
  return (
    <div class={steady ? 'outcome steady' : 'outcome'}>
      {of.error && <p role="alert">{of.error}</p>}
      <p role="status" tabIndex={-1} ref={status}>
        {of.isBusy ? 'Working…' : of.done}
      </p>
    </div>
  );
}

export function Warnings({ of }: { of: readonly string[] }) {
  return (
    <ul class="warnings">
      {[...new Set(of)].map((warning) => (
        <li key={warning}>{warning}</li>
      ))}
    </ul>
  );
}

/** Says what is missing, and gives the call by which a pipeline brings it. */
export function Empty(props: Parent & { path: string; args: string }) {
  const target = new URL(props.path, location.href).href.replaceAll("'", '%27');
  const parts = [`'${target}'`, key.get() && '-H "X-API-Key: $SECRET"', props.args];
  return (
    <div class="empty">
      <p>{props.children}</p>
      <pre>curl {parts.filter(Boolean).join(' ')}</pre>
    </div>
  );
}

/** A word in the colour of its tone. */
export function Tag({ tone, children }: Parent & { tone: string }) {
  return <span class={`tag ${tone}`}>{children}</span>;
}

export function Figure({ label, children, note }: Parent & { label: string; note?: string }) {
  return (
    <div>
      <dt>{label}</dt>
      <dd>
        {children} <small>{note}</small>
      </dd>
    </div>
  );
}

/** For a name in a shared URL that is not among those there are. */
export function Unknown({
  what,
  name,
  among,
}: {
  what: string;
  name: string | undefined;
  among: readonly string[];
}) {
  if (name === undefined || among.includes(name)) return null;
  return (
    <p role="alert">
      There is no {what} named “{name}”.
    </p>
  );
}
