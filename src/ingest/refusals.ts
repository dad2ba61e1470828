import { Refusal } from '../domain/refusal.ts';
import { count } from '../domain/wording.ts';
import { MAX_UPLOAD_BYTES } from './limits.ts';

export function unreadable(message: string): Refusal {
  return new Refusal('invalid', message);
}

export function tooLarge(limit: number, unit: string, remedy: string): Refusal {
  return new Refusal('too_large', `The table has more than ${count(limit, unit)}; ${remedy}`);
}

export function uploadTooLarge(): Refusal {
  const limit = `${MAX_UPLOAD_BYTES / 2 ** 20} MB`;
  return new Refusal('too_large', `The file is over ${limit} unpacked; send a part of it`);
}
