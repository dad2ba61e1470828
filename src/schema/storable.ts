import type { FieldError } from '../domain/shared/refusal.ts';
import { fieldName } from './complaints.ts';

export const MAX_DEPTH = 32;
export const TOO_DEEP = `is nested more than ${MAX_DEPTH} levels deep`;

interface Fault {
  readonly steps: string[];
  readonly complaint: string;
}

/** The first thing in a JSON value that could not be stored and given back unchanged, if any. */
export function unstorable(value: unknown, whole: string): FieldError | undefined {
  const fault = faultIn(value, 1);
  if (fault === undefined) return undefined;
  const field = fieldName(fault.steps) || whole;
  return { field, message: `${field} ${fault.complaint}` };
}

function faultIn(value: unknown, depth: number): Fault | undefined {
  const here = (complaint: string): Fault => ({ steps: [], complaint });
  if (typeof value === 'string') {
    return isText(value) ? undefined : here('must not hold a NUL or half of a surrogate pair');
  }
  if (typeof value === 'number') {
    return Number.isFinite(value) ? undefined : here('is too large a number');
  }
  if (typeof value !== 'object' || value === null) return undefined;
  if (depth > MAX_DEPTH) return here(TOO_DEEP);

  const members = value as Record<string | number, unknown>;
  for (const name of Array.isArray(value) ? value.keys() : Object.keys(value)) {
    const fault =
      typeof name === 'string' && (name === '__proto__' || !isText(name))
        ? here('cannot be used as a name')
        : faultIn(members[name], depth + 1);
    if (fault) return { ...fault, steps: [String(name), ...fault.steps] };
  }
  return undefined;
}

function isText(text: string): boolean {
  return text.isWellFormed() && !text.includes('\0');
}
