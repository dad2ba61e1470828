import { render } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { DEFAULT_USER } from '../domain/shared/names.ts';
import { get, KEY_NEEDED, key } from './api.ts';
import { AttacksView } from './attacks/view.tsx';
import { PoliciesView } from './policies/view.tsx';
import { ScoresView } from './scores/view.tsx';
import { ReviewView } from './thresholds/review.tsx';
import { ThresholdsView } from './thresholds/view.tsx';
import { Button, Field, Form } from './ui/forms.tsx';
import { useLoad } from './ui/hooks.ts';
import { Card } from './ui/parts.tsx';

const VIEWS = [
  { id: 'thresholds', title: 'Thresholds', View: ThresholdsView, hasUser: true },
  { id: 'review', title: 'Review', View: ReviewView, hasUser: true },
  { id: 'scores', title: 'Scores', View: ScoresView, hasUser: false },
  { id: 'policies', title: 'Policies', View: PoliciesView, hasUser: false },
  { id: 'attacks', title: 'Attacks', View: AttacksView, hasUser: false },
] as const;

function Console() {
  const [hash, setHash] = useState(location.hash);
  const [needsKey, setNeedsKey] = useState(false);
  const health = useLoad(() => get<{ synthetic?: boolean }>('health'), []);
  const current = VIEWS.find(({ id }) => hash === `#${id}`) ?? VIEWS[0];
  const user = new URLSearchParams(location.search).get('user_id') || DEFAULT_USER;

  useEffect(() => {
    addEventListener('hashchange', () => setHash(location.hash));
    addEventListener(KEY_NEEDED, () => setNeedsKey(true));
  }, []);
  useEffect(() => {
    document.title = `${current.title} · Calibration API`;
  }, [current]);

  function forgetKey(): void {
    key.forget();
    setNeedsKey(true);
  }

  return (
    <>
      {health.data?.synthetic && (
        <p class="banner">Demo: all of this data is synthetic, and is gone when the demo stops.</p>
      )}
      <header>
        <strong>Calibration API</strong>
        <nav aria-label="Views">
          {VIEWS.map(({ id, title }) => (
            <a key={id} href={`#${id}`} aria-current={id === current.id ? 'page' : undefined}>
              {title}
            </a>
          ))}
        </nav>
        <a href="docs">API docs</a>
        {key.get() && !needsKey && <Button onClick={forgetKey}>Forget key</Button>}
      </header>
      <main>
        <div class="row spread">
          <h1>{current.title}</h1>
          {current.hasUser && !needsKey && (
            <Form
              onSubmit={({ user_id = '' }) =>
                (location.search = `${new URLSearchParams({ user_id })}`)
              }
            >
              <Field label="user_id" name="user_id" defaultValue={user} size={10} inline />
              <button type="submit">Open</button>
            </Form>
          )}
        </div>
        {needsKey ? <KeyForm onDone={() => setNeedsKey(false)} /> : <current.View user={user} />}
      </main>
    </>
  );
}

function KeyForm({ onDone }: { onDone: () => void }) {
  useEffect(() => document.querySelector<HTMLElement>('[name=secret]')?.focus(), []);
  function submit({ secret = '' }: Record<string, string>): void {
    key.set(secret.trim());
    onDone();
  }
  return (
    <Card
      title="This service needs a key"
      note="A secret from API_KEYS. It is kept in this tab only."
    >
      {key.get() && <p role="alert">The service does not know that key.</p>}
      <Form onSubmit={submit}>
        <Field label="Secret" name="secret" type="password" pattern="\s*[!-~]+\s*" required />
        <button type="submit" class="primary">
          Use key
        </button>
      </Form>
    </Card>
  );
}

render(<Console />, document.getElementById('console') as HTMLElement);
