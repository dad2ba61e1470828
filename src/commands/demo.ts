import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseConfig, readEnvironment } from '../config.ts';
import { fill } from '../demo/fill.ts';
import { servePictures } from '../demo/pictures.ts';
import { serve } from './serve.ts';

/** Serves a temporary database of synthetic data, whatever `DATABASE_URL` says. */
export async function run(): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'calibration-demo-'));
  process.once('exit', () => rmSync(folder, { recursive: true, force: true }));
  // A signal would otherwise end the process without that, until the server has its own handlers.
  const [signals, quit] = [['SIGINT', 'SIGTERM'], () => process.exit(1)] as const;
  for (const signal of signals) process.once(signal, quit);

  const file = join(folder, 'demo.db');
  const { environment, warnings } = readEnvironment();
  const config = parseConfig({
    ...environment,
    DATABASE_URL: file,
    RETENTION_DAYS: '',
    WEBHOOK_URLS: '',
  });
  console.error('Filling a temporary database with synthetic data…');
  await fill(file);
  for (const signal of signals) process.off(signal, quit);
  console.error(
    `The demo is at ${await serve({ ...config, isDemo: true }, warnings, servePictures)}; Ctrl-C removes its data.`,
  );
}
