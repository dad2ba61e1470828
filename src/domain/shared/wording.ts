/** Pieces of messages. */

const SHOWN_LENGTH = 60;
const SHOWN_VALUES = 30;

/** A user's text made fit for a message: short, with control characters and surrogates escaped. */
export function quote(text: string): string {
  return JSON.stringify(text.length > SHOWN_LENGTH ? `${text.slice(0, SHOWN_LENGTH)}…` : text);
}

export function quoteAll(texts: readonly string[]): string {
  const shown = texts.slice(0, SHOWN_VALUES).map(quote).join(', ');
  return texts.length > SHOWN_VALUES ? `${shown} and ${texts.length - SHOWN_VALUES} more` : shown;
}

/** `count(1200, 'row')` reads "1,200 rows". */
export function count(amount: number, unit: string, units = `${unit}s`): string {
  return `${amount.toLocaleString('en-US')} ${amount === 1 ? unit : units}`;
}
