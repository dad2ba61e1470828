import { type ComponentChildren, render } from 'preact';

/** Asks before something that is hard to take back. The focus starts on the harmless answer. */
export function confirmed(
  question: string,
  details: ComponentChildren,
  yes: string,
  no = 'Cancel',
): Promise<boolean> {
  const dialog = document.body.appendChild(document.createElement('dialog'));
  dialog.ariaLabel = question;
  // The second click of a double click may land on it.
  const answer = (value: string) => (event: MouseEvent) => event.detail < 2 && dialog.close(value);
  render(
    <div class="stack">
      <h2>{question}</h2>
      <div>{details}</div>
      <div class="row">
        <button type="button" onClick={answer('')}>
          {no}
        </button>
        <button type="button" class="primary" onClick={answer('yes')}>
          {yes}
        </button>
      </div>
    </div>,
    dialog,
  );
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.onclose = () => {
      dialog.remove();
      resolve(dialog.returnValue === 'yes');
    };
  });
}
