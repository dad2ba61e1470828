import type { ComponentChildren } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import type { Action } from '../data/action.ts';
import { key } from '../data/api.ts';
import type { Load } from '../data/load.ts';
import { Button } from './forms.tsx';
import { useWording } from './terms.ts';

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

/** Shows an answer with its warnings, or else why there is none. */
export function Loaded<T>(props: {
  load: Load<T>;
  /** Where warnings are shown by other means, or by another part of the page. */
  hidesWarnings?: boolean;
  children: (data: T) => ComponentChildren;
}) {
  const { data, error, reload } = props.load;
  const worded = useWording();
  if (error !== undefined) {
    return (
      <p role="alert">
        {worded(error)} <Button onClick={reload}>Try again</Button>
      </p>
    );
  }
  if (data === undefined) return <p class="muted loading">Loading…</p>;
  return (
    <>
      {props.children(data)}
      {!props.hidesWarnings && <Warnings of={warningsIn(data)} />}
    </>
  );
}

/** In an answer, or in each of those that `all` has joined. */
function warningsIn(data: unknown): string[] {
  return [data].flat().flatMap((one) => (one as { warnings?: string[] } | null)?.warnings ?? []);
}

/** The outcome of an action, with the API's warnings. It takes the focus if the control that had it is gone. */
export function Outcome({ of: { isBusy, done, error, warnings = [] } }: { of: Action }) {
  const status = useRef<HTMLParagraphElement>(null);
  const worded = useWording();
  useEffect(() => {
    if ((done ?? error) && document.activeElement === document.body)
      status.current?.focus({ preventScroll: true });
  }, [done, error]);
  return (
    <div class="outcome">
      {error && <p role="alert">{worded(error)}</p>}
      <p role="status" tabIndex={-1} ref={status}>
        {isBusy ? 'Working…' : done}
      </p>
      <Warnings of={warnings} />
    </div>
  );
}

export function Warnings({ of }: { of: readonly string[] }) {
  const worded = useWording();
  if (of.length === 0) return null;
  return (
    <ul class="warnings" aria-label="Warnings">
      {[...new Set(of)].map((warning) => (
        <li key={warning}>{worded(warning)}</li>
      ))}
    </ul>
  );
}

/** The call by which a pipeline brings something, ready to paste. */
export function Curl({ path, args }: { path: string; args: string }) {
  const target = new URL(path, location.href).href.replaceAll("'", '%27');
  const parts = [`'${target}'`, key.get() && '-H "X-API-Key: $SECRET"', args];
  return <pre>curl {parts.filter(Boolean).join(' ')}</pre>;
}

/** Says what is missing, and how to bring it. */
export function Empty({ children, ...call }: Parent & { path: string; args: string }) {
  return (
    <div class="empty">
      <p>{children}</p>
      <Curl {...call} />
    </div>
  );
}

/** A word in the colour of its tone. */
export function Tag({ tone, children }: Parent & { tone: string }) {
  return <span class={`tag ${tone}`}>{children}</span>;
}

/** Where a figure comes from: the service's own records, what people have told it, or a model. */
export type Basis = 'counted' | 'reported' | 'estimated';

/** Only a setting has no `basis`. */
export function Figure(props: Parent & { label: string; basis: Basis | null; note?: string }) {
  return (
    <div>
      <dt>{props.label}</dt>
      <dd>
        {props.children} <small>{[props.basis, props.note].filter(Boolean).join(', ')}</small>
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
