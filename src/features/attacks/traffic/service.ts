import { latestAllowed } from '../../../domain/attacks/schedule.ts';
import { MAX_LOG_BYTES } from '../../../ingest/logs/limits.ts';
import { type Incoming, withSpool } from '../../../ingest/spool.ts';
import { type Context, type Requester, write } from '../../shared/context.ts';
import { takeLog } from './logs.ts';
import { takeObservations } from './observations.ts';
import type { ObservationsInput } from './schemas.ts';

export type AttackTrafficService = ReturnType<typeof createAttackTrafficService>;

export function createAttackTrafficService(context: Context) {
  const { jobs, log, now } = context;

  return {
    observe: async (actor: string, input: ObservationsInput) => ({
      results: await write(context, actor, (work) => takeObservations(work, input)),
    }),

    ingest: ({ actor, signal }: Requester, { bytes, options }: Incoming<{ api: string }>) =>
      jobs.admit(signal, async (run) => {
        const file = await withSpool(bytes, MAX_LOG_BYTES, ({ fd }) =>
          run('readLog', async () => ({ fd, latest: latestAllowed(now()) })),
        );
        const { api } = options();
        const { lines, skipped, skipped_lines } = file;
        const taken = await write(context, actor, (work) => takeLog(work, api, file));
        log.info({ api, lines, skipped, ...taken, actor }, 'Access log read');
        return { lines, skipped, skipped_lines: [...skipped_lines], ...taken };
      }),
  };
}
