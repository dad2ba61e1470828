import { segmentOf } from '../../../domain/shared/segment.ts';
import type { LoggedDecision } from '../../../store/store.ts';
import { type Context, write } from '../../shared/context.ts';
import { peekEvent } from '../../shared/event-log.ts';
import { modelSourcesOf } from '../../shared/model-tallies.ts';
import { pageOf } from '../../shared/paging.ts';
import { selectionOfQuery } from '../../shared/selection.ts';
import { findPolicy, policySubject } from '../../shared/subject.ts';
import { notActive, type PolicyCache } from '../definitions/policy-cache.ts';
import { findDecision, recordDecision, recordOutcome, withdrawOutcome } from './record.ts';
import type { DecideInput, DecisionQuery, OutcomeInput } from './schemas.ts';
import { decisionView, outcomeView } from './views.ts';

export type DecisionService = ReturnType<typeof createDecisionService>;

export function createDecisionService(context: Context, policyCache: PolicyCache) {
  const { events, policies } = context.store.read;

  async function view(name: string, logged: LoggedDecision) {
    return decisionView((await policyCache.get(name, logged.event.version)).content, logged);
  }

  return {
    async decide(actor: string, name: string, input: DecideInput) {
      const { active } = await findPolicy(policies, name);
      if (active === null) throw notActive(name, 'conflict');
      const policy = await policyCache.get(name, active);
      const logged = await write(
        context,
        actor,
        (work) => recordDecision(work, policy, input),
        (tx) => {
          const subject = policySubject(name);
          for (const model of modelSourcesOf(subject, input.model_versions)) {
            tx.segments.expect(model.subject, model.segment);
          }
          return peekEvent(tx, subject, input.event_id, segmentOf(input));
        },
      );
      // A retry may find a decision that an earlier version made.
      return logged.event.version === active
        ? decisionView(policy.content, logged)
        : view(name, logged);
    },

    async addOutcome(actor: string, name: string, input: OutcomeInput) {
      const { event } = await findDecision(events, name, input.event_id);
      const policy = await policyCache.get(name, event.version);
      return outcomeView(
        ...(await write(
          context,
          actor,
          (work) => recordOutcome(work, policy, input),
          (tx) => tx.events.peek(event.subject, event.key),
        )),
      );
    },

    withdrawOutcome: (actor: string, name: string, id: string) =>
      write(context, actor, (work) => withdrawOutcome(work, name, id)),

    get: async (name: string, id: string) => view(name, await findDecision(events, name, id)),

    async list(name: string, query: DecisionQuery) {
      await findPolicy(policies, name);
      const selection = selectionOfQuery(policySubject(name), query);
      const filter = {
        ...selection,
        levels: query.action && [query.action].flat(),
        has_feedback: query.has_outcome,
      };
      const { items, next_cursor } = await pageOf(query, {
        read: (page) => events.list(filter, page),
        sortKey: [({ event }) => event.occurred_at, ({ event }) => event.id],
        view: (logged) => logged,
      });
      const views = [];
      for (const logged of items) views.push(await view(name, logged));
      return { items: views, next_cursor };
    },
  };
}
