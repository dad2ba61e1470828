#!/usr/bin/env node
import { parseArgs } from 'node:util';
import { manifest } from './manifest.ts';

const HELP = `${manifest.description}.

Usage: calibration-api [serve]
       calibration-api --help | --version

Settings come from the environment, or from .env in the working folder:
  HOST             Address to listen on (127.0.0.1)
  PORT             Port to listen on (8000)
  DATABASE_URL     SQLite file (data/calibration.db)
  API_KEYS         name:role:secret,… with the roles read, write and admin
  ALLOW_ANONYMOUS  true serves other machines without keys
  CORS_ORIGINS     Origins of the web pages that may call the API
  LOG_LEVEL        fatal, error, warn, info, debug, trace or silent (info)
  RATE_LIMIT       Requests a minute for each key or address (no limit)
  RETENTION_DAYS   Days to keep events that have no feedback (for ever)

A running service describes its routes at /docs.`;

async function main(): Promise<void> {
  const { values, positionals } = parseArgs({
    options: { help: { type: 'boolean', short: 'h' }, version: { type: 'boolean', short: 'v' } },
    strict: false,
  });
  if (values.help) return console.log(HELP);
  if (values.version) return console.log(manifest.version);

  const [command = 'serve', ...rest] = positionals;
  const unknown =
    process.argv.slice(2).find((word) => word.startsWith('-')) ??
    (command === 'serve' ? rest[0] : command);
  if (unknown !== undefined) throw new Error(`Unknown argument "${unknown}"; see --help`);

  // Loaded late, so that --help is quick and works even where the SQLite addon is not built.
  const { parseConfig, readEnvironment } = await import('./config.ts');
  const config = parseConfig(readEnvironment());
  const { serve } = await import('./serve.ts');
  await serve(config);
}

main().catch((error: Error) => {
  console.error(`calibration-api: ${error.message}`);
  process.exitCode = 1;
});
