import { readFileSync } from 'node:fs';

interface Manifest {
  readonly version: string;
  readonly description: string;
}

export const manifest: Manifest = JSON.parse(
  readFileSync(new URL('../package.json', import.meta.url), 'utf8'),
);
