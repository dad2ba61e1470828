import { useLayoutEffect } from 'preact/hooks';

export interface Command {
  readonly key: string;
  readonly text?: string;
  readonly note?: string;
  /** False while it does not apply. */
  readonly run: false | (() => unknown);
  /** Whether holding the key down does it again. */
  readonly repeats?: boolean;
}

const TAKES_KEYS = 'input:not([type=radio]), select, dialog';

/** Single keys, which do nothing while someone types or a question is open. */
export function useShortcuts(commands: readonly Command[]): void {
  useLayoutEffect(() => {
    function press(event: KeyboardEvent): void {
      const { key, repeat, ctrlKey, metaKey, altKey, target } = event;
      if (ctrlKey || metaKey || altKey || (target as Element).closest(TAKES_KEYS)) return;
      const command = commands.find((one) => one.key === key.toLowerCase());
      if (!command?.run || (repeat && !command.repeats)) return;
      event.preventDefault();
      command.run();
    }
    addEventListener('keydown', press);
    return () => removeEventListener('keydown', press);
  });
}
