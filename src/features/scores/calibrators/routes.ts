import { Type } from '@sinclair/typebox';
import { requesterOf } from '../../../http/caller.ts';
import { pageOrCsv } from '../../../http/csv.ts';
import type { App } from '../../../http/server.ts';
import { Activation, Activations, NameParams, ReferenceParams } from '../../shared/catalog.ts';
import { historySheet } from '../../shared/history-schemas.ts';
import { ExportQuery, ListQuery, OrCsv, PageOf } from '../../shared/paging.ts';
import {
  Applied,
  ApplyInput,
  CalibratorDetail,
  CalibratorInput,
  CalibratorView,
} from './schemas.ts';
import type { CalibratorService } from './service.ts';

const tags = ['Calibrators'];

export function calibratorRoutes(app: App, service: CalibratorService): void {
  app.post(
    '/api/calibrators',
    {
      config: { role: 'admin' },
      schema: {
        tags,
        operationId: 'fitCalibrator',
        summary: 'Fit a calibrator, as the next version of its name',
        // As for policies. Other parameters are ignored, as they always were here.
        querystring: Type.Object({ activate: Type.Optional(Type.Boolean()) }),
        body: CalibratorInput,
        response: { 201: CalibratorView },
      },
    },
    (request, reply) =>
      service.fit(requesterOf(reply.code(201)), {
        activate: request.query.activate,
        ...request.body,
      }),
  );

  app.get(
    '/api/calibrators',
    {
      config: { role: 'read' },
      schema: {
        tags,
        operationId: 'listCalibrators',
        summary: 'The active version of each calibrator, or else its newest',
        querystring: ListQuery,
        response: { 200: PageOf(CalibratorView) },
      },
    },
    (request) => service.list(request.query),
  );

  app.get(
    '/api/calibrators/:name',
    {
      config: { role: 'read' },
      schema: {
        tags,
        operationId: 'getCalibrator',
        summary: 'A calibrator with its curve',
        params: ReferenceParams,
        response: { 200: CalibratorDetail },
      },
    },
    (request) => service.get(request.params.name),
  );

  app.get(
    '/api/calibrators/:name/versions',
    {
      config: { role: 'read' },
      schema: {
        tags,
        operationId: 'listCalibratorVersions',
        summary: 'Every version of a calibrator',
        params: NameParams,
        querystring: ListQuery,
        response: { 200: PageOf(CalibratorView) },
      },
    },
    (request) => service.versions(request.params.name, request.query),
  );

  app.post(
    '/api/calibrators/:name/activate',
    {
      config: { role: 'admin' },
      schema: {
        tags,
        operationId: 'activateCalibrator',
        summary: 'Make a version the one that the bare name means; also how to roll back',
        params: NameParams,
        body: Activation,
        response: { 200: CalibratorView },
      },
    },
    ({ actor, params, body }) => service.activate(actor, params.name, body.version),
  );

  app.get(
    '/api/calibrators/:name/history',
    {
      config: { role: 'read' },
      schema: {
        tags,
        operationId: 'listCalibratorHistory',
        summary: 'Every activation of a calibrator',
        params: NameParams,
        querystring: ExportQuery,
        response: { 200: OrCsv(Activations) },
      },
    },
    ({ params, query }, reply) =>
      pageOrCsv(reply, query, historySheet('version'), (page) =>
        service.history(params.name, page),
      ),
  );

  app.post(
    '/api/calibrators/:name/apply',
    {
      config: { role: 'read' },
      schema: {
        tags,
        operationId: 'applyCalibrator',
        summary: 'Calibrate raw scores. Stores nothing',
        params: ReferenceParams,
        body: ApplyInput,
        response: { 200: Applied },
      },
    },
    (request) => service.apply(request.params.name, request.body),
  );
}
