import closeWithGrace from 'close-with-grace';
import { buildApp } from '../app.ts';
import { type Config, parseConfig, readEnvironment } from '../config.ts';
import { SAFE_SECRET_LENGTH } from '../http/api-keys.ts';
import { drainOnClose } from '../http/drain.ts';
import type { App } from '../http/server.ts';
import { tuneRuntime } from '../runtime.ts';
import { shown } from '../store/location.ts';

/** How long requests in flight get to finish. */
const GRACE_MS = 10_000;

export async function run(): Promise<void> {
  const { environment, warnings } = readEnvironment();
  await serve(parseConfig(environment), warnings);
}

/** Listens until a signal asks for a stop, then answers what it has accepted. Returns its URL. */
export async function serve(config: Config, warnings: readonly string[]): Promise<string> {
  tuneRuntime();
  const app = await buildApp(config);
  app.log.info({ database: shown(config.databaseUrl) }, 'Database opened');
  for (const warning of warnings) app.log.warn(warning);
  logAccess(app.log, config);
  drainOnClose(app);
  const stopper = closeWithGrace({ delay: GRACE_MS, logger: app.log }, async ({ signal, err }) => {
    if (err) app.log.fatal({ err }, 'Stopping after an unexpected failure');
    else app.log.info({ signal }, 'Stopping');
    await app.close();
  });

  try {
    return await app.listen({ host: config.host, port: config.port });
  } catch (error) {
    stopper.uninstall();
    await app.close();
    const address = `HOST ${config.host} and PORT ${config.port}`;
    throw new Error(`${address} cannot be used: ${(error as Error).message}`);
  }
}

function logAccess(log: App['log'], { apiKeys, allowAnonymous }: Config): void {
  const who = allowAnonymous
    ? 'anyone who can reach it'
    : 'any program on this machine, or behind a proxy on it,';
  if (apiKeys.length > 0) log.info({ keys: apiKeys.length }, 'Keys are required');
  else log.warn(`No keys are required, since API_KEYS is not set: ${who} can change everything`);
  for (const [i, { isGuessable }] of apiKeys.entries()) {
    if (!isGuessable) continue;
    log.warn(
      `API_KEYS entry ${i + 1} has a short secret, of under ${SAFE_SECRET_LENGTH} characters, which could be guessed; make one with: openssl rand -hex 24`,
    );
  }
}
