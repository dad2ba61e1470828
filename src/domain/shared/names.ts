export const DEFAULT_USER = 'default';

/** Names of columns, and the values that rows are grouped or selected by, match in any case. */
export function fold(text: string): string {
  return text.trim().normalize('NFC').toLowerCase();
}

export function sameName(a: string, b: string): boolean {
  return fold(a) === fold(b);
}
