import { render } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { AccessContext } from './data/access.ts';
import { FAILED_UNSEEN } from './data/action.ts';
import { KEY_NEEDED, key, url } from './data/api.ts';
import { useStream } from './data/live.ts';
import { useAnswer } from './data/load.ts';
import { type Outage, useRefreshing } from './data/refresh.ts';
import { currentView, linkTo, param } from './route.ts';
import { SignIn } from './sign-in.tsx';
import { WithCalibration } from './thresholds/picker.tsx';
import { mayDiscardWaiting, OutboxNotice } from './thresholds/review/notice.tsx';
import { dismissRefusals, sent } from './thresholds/review/outbox.ts';
import { TERMS } from './thresholds/terms.ts';
import type { Access } from './types.ts';
import { Button } from './ui/forms.tsx';
import { Loaded } from './ui/parts.tsx';
import { TermsContext } from './ui/terms.ts';
import { MAIN_VIEWS, OTHER_VIEWS } from './views.ts';

type View = (typeof MAIN_VIEWS)[number] | (typeof OTHER_VIEWS)[number];

const MAY = {
  read: 'look, but change nothing',
  write: 'give verdicts and snooze, but change no settings',
};

function Console() {
  const [, setHash] = useState(location.hash);
  const [needsKey, setNeedsKey] = useState(false);
  const outage = useRefreshing();
  const service = useAnswer<{ synthetic?: boolean }>('health', { isHeld: true });
  const access = useAnswer<Access>(needsKey ? undefined : url('access'), { isHeld: true });
  const others = access.data && !access.data.confined_to ? OTHER_VIEWS : [];
  const current =
    [...MAIN_VIEWS, ...others].find(({ id }) => id === currentView()) ?? MAIN_VIEWS[0];

  useEffect(() => {
    addEventListener('hashchange', () => setHash(location.hash));
    addEventListener(KEY_NEEDED, () => setNeedsKey(true));
  }, []);
  useEffect(() => {
    document.title = `${current.title} · Calibration API`;
    scrollTo(0, 0);
  }, [current]);

  /** The key goes, and with it all that was typed under it. */
  async function signOut(): Promise<void> {
    await sent().catch(() => {});
    if (!(await mayDiscardWaiting())) return;
    dismissRefusals();
    sessionStorage.clear();
    setNeedsKey(true);
  }

  const linkOf = ({ id, title }: View) => (
    <a key={id} href={linkTo(id)} aria-current={id === current.id ? 'page' : undefined}>
      {title}
    </a>
  );
  return (
    <>
      <header>
        {service.data?.synthetic && (
          <p class="banner">Demo: all data is synthetic, and goes when the demo stops.</p>
        )}
        <div class="menu">
          <strong>Calibration API</strong>
          <nav class="chief" aria-label="Views">
            {MAIN_VIEWS.map(linkOf)}
          </nav>
          <nav class="apart" aria-label="Other tools">
            {others.map(linkOf)}
            <a href="docs">API docs</a>
          </nav>
          {key.get() && !needsKey && (
            <Button class="quiet" onClick={signOut}>
              Forget key
            </Button>
          )}
        </div>
      </header>
      <main>
        <div class="notices">
          {outage?.since !== undefined && (
            <p role="alert">
              {outage.message} What you see is from {new Date(outage.since).toLocaleTimeString()},
              and the page keeps trying.
            </p>
          )}
          {!needsKey && <UnseenFailure />}
          <OutboxNotice actor={access.data?.actor} />
        </div>
        {needsKey ? (
          <SignIn onDone={() => setNeedsKey(false)} />
        ) : (
          <Loaded load={access}>
            {(granted) => (
              <AccessContext.Provider value={granted}>
                <Admitted view={current} access={granted} outage={outage} />
              </AccessContext.Provider>
            )}
          </Loaded>
        )}
      </main>
    </>
  );
}

function Admitted(props: { view: View; access: Access; outage: Outage | undefined }) {
  const { view, access, outage } = props;
  const isLive = useStream() && !outage;
  const top = useRef<HTMLHeadingElement>(null);
  // The link or the form that led here may be gone, and with it the focus.
  useEffect(() => {
    if (document.activeElement === document.body) top.current?.focus({ preventScroll: true });
  }, [view, param('value'), param('new')]);
  const heading = (
    <div class="row title">
      <h1 ref={top} tabIndex={-1}>
        {view.title}
      </h1>
      <small class={isLive ? 'live ok' : 'live'}>
        {isLive ? 'Live' : outage ? 'Not current' : 'Connecting…'}
      </small>
    </div>
  );
  return (
    <TermsContext.Provider value={'terms' in view ? view.terms : TERMS}>
      {access.role !== 'admin' && (
        <small>
          The key {access.actor} has the role {access.role}: it can {MAY[access.role]}.
        </small>
      )}
      {'terms' in view ? (
        <>
          {heading}
          <view.View />
        </>
      ) : (
        <WithCalibration heading={heading}>
          {(of) => <view.View key={`${view.id} ${of.drafts}`} of={of} />}
        </WithCalibration>
      )}
    </TermsContext.Provider>
  );
}

/** Tells of a change that failed after its view had been left. */
function UnseenFailure() {
  const [message, setMessage] = useState<string>();
  useEffect(() => {
    const show = (event: Event) => setMessage((event as CustomEvent<string>).detail);
    addEventListener(FAILED_UNSEEN, show);
    return () => removeEventListener(FAILED_UNSEEN, show);
  }, []);
  if (message === undefined) return null;
  return (
    <p role="alert">
      Your last change has failed. {message}{' '}
      <Button onClick={() => setMessage(undefined)}>Dismiss</Button>
    </p>
  );
}

render(<Console />, document.getElementById('console') as HTMLElement);
