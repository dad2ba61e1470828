import { useEffect } from 'preact/hooks';
import { count } from '../../../domain/shared/wording.ts';
import { confirmed } from '../../ui/confirm.tsx';
import { Button } from '../../ui/forms.tsx';
import { discardWaiting, dismissRefusals, sendAs, useOutbox, waiting } from './outbox.ts';

/** Says in every view that verdicts are held up or were refused. It lies over the page, which so stays still. */
export function OutboxNotice({ actor }: { actor: string | undefined }) {
  useEffect(() => sendAs(actor), [actor]);
  const { jobs, trouble, refusals } = useOutbox();
  useEffect(() => {
    const warn = (event: Event) => waiting() > 0 && event.preventDefault();
    addEventListener('beforeunload', warn);
    return () => removeEventListener('beforeunload', warn);
  }, []);
  return (
    <>
      {trouble && (
        <p role="alert">
          {count(jobs.length, 'verdict is', 'verdicts are')} waiting, and will be sent again.{' '}
          {trouble} <Button onClick={mayDiscardWaiting}>Give up</Button>
        </p>
      )}
      {refusals.length > 0 && (
        <div role="alert" class="stack">
          <b>Not stored</b>
          {refusals.map((refusal) => (
            <p key={refusal}>{refusal}</p>
          ))}
          <div>
            <Button onClick={dismissRefusals}>Dismiss</Button>
          </div>
        </div>
      )}
    </>
  );
}

/** Returns whether none is waiting any more. */
export async function mayDiscardWaiting(): Promise<boolean> {
  if (waiting() === 0) return true;
  const question = `Give up on ${count(waiting(), 'verdict')}?`;
  const isSure = await confirmed(question, 'The service has not stored them yet.', 'Give up');
  if (isSure) discardWaiting();
  return isSure === true;
}
