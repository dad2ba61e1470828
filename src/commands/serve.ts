import closeWithGrace from 'close-with-grace';
import { buildApp } from '../app.ts';
import { type Config, parseConfig, readEnvironment } from '../config.ts';
import { drainOnClose } from '../http/drain.ts';
import { needsKeys } from '../http/keyring.ts';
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
export async function serve(
  config: Config,
  warnings: readonly string[],
  addRoutes?: (app: App) => void,
): Promise<string> {
  tuneRuntime();
  const app = await buildApp(config);
  addRoutes?.(app);
  app.log.info({ database: shown(config.databaseUrl) }, 'Database opened');
  for (const warning of warnings) app.log.warn(warning);
  warnIfOpen(app.log, config);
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

function warnIfOpen(log: App['log'], config: Config): void {
  if (needsKeys(config)) return;
  const who = config.allowAnonymous
    ? 'anyone who can reach it'
    : 'any program on this machine, or behind a proxy on it,';
  log.warn(`No keys are required, since API_KEYS is not set: ${who} can change everything`);
}
