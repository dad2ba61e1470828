import { type ComponentChildren, render } from 'preact';
import { Button } from './forms.tsx';

/**
 * Asks before something that is hard to take back. The focus starts on the harmless answer.
 * Escape and Back give no answer at all.
 */
export function confirmed(
  question: string,
  details: ComponentChildren,
  yes: string,
  no = 'Cancel',
): Promise<boolean | undefined> {
  const dialog = document.body.appendChild(document.createElement('dialog'));
  dialog.ariaLabel = question;
  const cancel = (): void => dialog.close('');
  render(
    <div class="stack">
      <h2>{question}</h2>
      <div>{details}</div>
      <div class="row">
        <Button onClick={() => dialog.close('no')}>{no}</Button>
        <Button primary onClick={() => dialog.close('yes')}>
          {yes}
        </Button>
      </div>
    </div>,
    dialog,
  );
  dialog.showModal();
  // After Back, it would be about something that is no longer on show.
  addEventListener('hashchange', cancel);
  return new Promise((resolve) => {
    dialog.onclose = () => {
      dialog.remove();
      removeEventListener('hashchange', cancel);
      resolve(dialog.returnValue ? dialog.returnValue === 'yes' : undefined);
    };
  });
}
