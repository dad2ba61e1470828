import { Type } from '@sinclair/typebox';
import { mountsOf } from '../../../http/abs.ts';
import { checkAbsent } from '../../../http/etag.ts';
import type { App } from '../../../http/server.ts';
import {
  AbsScheduleInput,
  AbsScheduleView,
  ScheduleInput,
  ScheduleView,
  TypeInput,
  TypeParams,
  TypeView,
} from './schemas.ts';
import type { AttackSettingsService } from './service.ts';

const tags = ['Attacks'];

export function attackSettingsRoutes(app: App, service: AttackSettingsService): void {
  for (const { url, suffix, config, isAbs } of mountsOf('/api/attack/config', 'globalconfig')) {
    const [Input, View] = isAbs
      ? [AbsScheduleInput, AbsScheduleView]
      : [ScheduleInput, ScheduleView];
    app.get(
      url,
      {
        config: { role: 'read', ...config },
        schema: {
          tags,
          operationId: `getAttackConfig${suffix}`,
          summary: 'The hours of training, and between updates',
          response: { 200: View },
        },
      },
      () => service.schedule(isAbs),
    );

    app.put(
      url,
      {
        config: { role: 'admin', ...config },
        schema: {
          tags,
          operationId: `putAttackConfig${suffix}`,
          summary: 'Change either, for every API and at once',
          body: Input,
          response: { 200: View },
        },
      },
      (request) => {
        checkAbsent(request, true);
        return service.setSchedule(request.actor, request.body, isAbs);
      },
    );
  }

  app.get(
    '/api/attack/types',
    {
      config: { role: 'read' },
      schema: {
        tags,
        operationId: 'listAttackTypes',
        summary: 'The attack types, and what their variables mean',
        response: { 200: Type.Object({ items: Type.Array(TypeView) }) },
      },
    },
    () => service.types(),
  );

  app.put(
    '/api/attack/types/:type',
    {
      config: { role: 'admin' },
      schema: {
        tags,
        operationId: 'putAttackType',
        summary: 'Describe a type. Variables and fields that are left out stay as they are',
        params: TypeParams,
        body: TypeInput,
        response: { 200: TypeView },
      },
    },
    (request) =>
      service.setType(request.actor, request.params.type, request.body, (exists) =>
        checkAbsent(request, exists),
      ),
  );
}
