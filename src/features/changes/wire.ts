import type { Metrics } from '../../http/metrics.ts';
import type { App } from '../../http/server.ts';
import type { Context } from '../shared/context.ts';
import { hourly } from '../shared/hourly.ts';
import { createFeed } from './feed.ts';
import { changeRoutes } from './routes.ts';
import { createChangeService } from './service.ts';
import { createCourier } from './webhooks/courier.ts';
import type { Receiver } from './webhooks/settings.ts';

/** The change feed: as a list, as a stream, and sent to webhooks. */
export function wireChanges(
  app: App,
  context: Context,
  metrics: Metrics,
  receivers: readonly Receiver[],
): void {
  const feed = createFeed(context);
  changeRoutes(app, createChangeService(context, feed), metrics, context.stopping);
  app.addHook('onClose', hourly(context, 'Old changes could not be removed', feed.removeOld));

  const couriers = receivers.map((receiver) => createCourier(context, feed, receiver));
  for (const { start, ended } of couriers)
    app.addHook('onReady', () => start(receivers)).addHook('onClose', ended);
  metrics.gauge(
    'calibration_webhook_backlog',
    'Changes that are still to be sent',
    ['receiver'],
    () =>
      Promise.all(
        couriers.map(
          async ({ backlog }, i) => [{ receiver: `${i + 1}` }, await backlog()] as const,
        ),
      ),
  );
}
