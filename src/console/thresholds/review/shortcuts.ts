import { useLayoutEffect, useRef } from 'preact/hooks';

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

/** Someone who picks by typing is taken to have finished after this long. */
const TYPING_MS = 1000;

/**
 * Props for what holds a list. A list takes letters for a choice, so once a choice is made it gives up
 * the focus, and the next letter is a shortcut.
 */
export function useLeavingKeys(isOn: boolean) {
  const [typedAt, timer] = [useRef(-TYPING_MS), useRef(0)];
  function onChange({ target, timeStamp }: Event): void {
    const leave = () => document.activeElement === target && document.querySelector('h1')?.focus();
    clearTimeout(timer.current);
    if (timeStamp - typedAt.current > TYPING_MS) leave();
    else timer.current = window.setTimeout(leave, TYPING_MS);
  }
  function onKeyDown({ key, timeStamp }: KeyboardEvent): void {
    typedAt.current = key === 'Enter' ? -TYPING_MS : timeStamp;
  }
  return isOn ? { onChange, onKeyDown } : {};
}
