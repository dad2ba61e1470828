import { hash } from 'node:crypto';
import { invalid } from '../domain/shared/refusal.ts';

/** Each role may do all that the ones before it may. */
export const ROLES = ['read', 'write', 'admin'] as const;
export type Role = (typeof ROLES)[number];

export interface ApiKey {
  readonly name: string;
  readonly role: Role;
  /** Secrets are matched by digest, so the time that a look-up takes says nothing about them. */
  readonly digest: string;
  readonly isGuessable: boolean;
}

/** Nothing but its length keeps a secret from being guessed. */
export const SAFE_SECRET_LENGTH = 20;

export function digestOf(secret: string): string {
  return hash('sha256', secret, 'base64');
}

/** Reads `name:role:secret,…`. A complaint names the entry's place, since its text is a secret. */
export function parseApiKeys(text: string): ApiKey[] {
  const keys: ApiKey[] = [];
  for (const entry of text.split(',').filter((part) => part.trim())) {
    const place = `entry ${keys.length + 1}`;
    const [name, word, ...rest] = entry.split(':').map((part) => part.trim());
    const secret = rest.join(':');
    const role = ROLES.find((known) => known === word);
    if (!name || !role || !secret) {
      throw invalid(
        'API_KEYS',
        `${place} must be name:role:secret, with the role ${ROLES.join(' or ')}`,
      );
    }
    if (!/^[!-~]+$/.test(secret)) {
      throw invalid('API_KEYS', `${place} must have a secret of ASCII characters, with no spaces`);
    }
    const digest = digestOf(secret);
    if (keys.some((key) => key.digest === digest)) {
      throw invalid('API_KEYS', `${place} repeats the secret of an earlier one`);
    }
    keys.push({ name, role, digest, isGuessable: secret.length < SAFE_SECRET_LENGTH });
  }
  if (keys.length === 0) throw invalid('API_KEYS', 'must hold at least one name:role:secret');
  return keys;
}
