import { render } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { get, KEY_NEEDED, key, url } from './api.ts';
import { AttacksView } from './attacks/view.tsx';
import { useStream } from './live.ts';
import { OverviewView } from './monitoring/view.tsx';
import { PoliciesView } from './policies/view.tsx';
import { currentView, linkTo, param } from './route.ts';
import { ScoresView } from './scores/view.tsx';
import { WithCalibration } from './thresholds/picker.tsx';
import { ReviewView } from './thresholds/review/view.tsx';
import { SegmentsView } from './thresholds/segments.tsx';
import { ThresholdsView } from './thresholds/view.tsx';
import type { Role } from './types.ts';
import { Button, Field, Form, RoleContext, Submit } from './ui/forms.tsx';
import { useLoad } from './ui/hooks.ts';
import { Card, Loaded } from './ui/parts.tsx';

const VIEWS = [
  { id: 'overview', title: 'Overview', View: OverviewView, hasUser: true },
  { id: 'thresholds', title: 'Thresholds', View: ThresholdsView, hasUser: true },
  { id: 'segments', title: 'Segments', View: SegmentsView, hasUser: true },
  { id: 'review', title: 'Review', View: ReviewView, hasUser: true },
  { id: 'scores', title: 'Scores', View: ScoresView, hasUser: false },
  { id: 'policies', title: 'Policies', View: PoliciesView, hasUser: false },
  { id: 'attacks', title: 'Attacks', View: AttacksView, hasUser: false },
] as const;

const MAY = {
  read: 'look, but change nothing',
  write: 'review events and attacks, but change no settings',
};

function Console() {
  const [, setHash] = useState(location.hash);
  const [needsKey, setNeedsKey] = useState(false);
  const health = useLoad(() => get<{ synthetic?: boolean }>('health'), []);
  const current = VIEWS.find(({ id }) => id === currentView()) ?? VIEWS[0];

  useEffect(() => {
    addEventListener('hashchange', () => setHash(location.hash));
    addEventListener(KEY_NEEDED, () => setNeedsKey(true));
  }, []);
  useEffect(() => {
    document.title = `${current.title} · Calibration API`;
    scrollTo(0, 0);
  }, [current]);

  function forgetKey(): void {
    key.forget();
    setNeedsKey(true);
  }

  return (
    <>
      <header>
        {health.data?.synthetic && (
          <p class="banner">
            Demo: all of this data is synthetic, and is gone when the demo stops.
          </p>
        )}
        <div class="menu">
          <strong>Calibration API</strong>
          <nav aria-label="Views">
            {VIEWS.map(({ id, title }) => (
              <a key={id} href={linkTo(id)} aria-current={id === current.id ? 'page' : undefined}>
                {title}
              </a>
            ))}
          </nav>
          <a href="docs">API docs</a>
          {key.get() && !needsKey && <Button onClick={forgetKey}>Forget key</Button>}
        </div>
      </header>
      <main>
        {needsKey ? <KeyForm onDone={() => setNeedsKey(false)} /> : <Admitted view={current} />}
      </main>
    </>
  );
}

function Admitted({ view: { id, title, View, hasUser } }: { view: (typeof VIEWS)[number] }) {
  const access = useLoad(() => get<{ actor: string; role: Role }>(url('access')), []);
  const isLive = useStream();
  const top = useRef<HTMLHeadingElement>(null);
  // The link or the form that led here may be gone, and with it the focus.
  useEffect(() => {
    if (document.activeElement === document.body) top.current?.focus({ preventScroll: true });
  }, [id, param('value'), param('new'), access.data]);
  const heading = (
    <div class="row title">
      <h1 ref={top} tabIndex={-1}>
        {title}
      </h1>
      <small class={isLive ? 'live ok' : 'live'}>{isLive ? 'Live' : 'Connecting…'}</small>
    </div>
  );
  return (
    <Loaded load={access}>
      {({ actor, role }) => (
        <RoleContext.Provider value={role}>
          {role !== 'admin' && (
            <p class="callout">
              The key {actor} has the role {role}: it can {MAY[role]}.
            </p>
          )}
          {hasUser ? (
            <WithCalibration heading={heading}>
              {(user) => <View key={`${id} ${user}`} user={user} />}
            </WithCalibration>
          ) : (
            <>
              {heading}
              <View />
            </>
          )}
        </RoleContext.Provider>
      )}
    </Loaded>
  );
}

function KeyForm({ onDone }: { onDone: () => void }) {
  useEffect(() => document.querySelector<HTMLElement>('[name=secret]')?.focus(), []);
  function submit({ secret = '' }: Record<string, string>): void {
    key.set(secret.trim());
    onDone();
  }
  return (
    <>
      <h1>Sign in</h1>
      <Card
        title="This service needs a key"
        note="A secret from API_KEYS. It is kept in this tab only."
      >
        {key.get() && <p role="alert">The service does not know that key.</p>}
        <Form onSubmit={submit}>
          <Field label="Secret" name="secret" type="password" pattern="\s*[!-~]+\s*" required />
          <Submit>Use key</Submit>
        </Form>
      </Card>
    </>
  );
}

render(<Console />, document.getElementById('console') as HTMLElement);
