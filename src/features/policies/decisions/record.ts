import { isDeepStrictEqual } from 'node:util';
import { threatLabelOf } from '../../../domain/policies/policy.ts';
import { Refusal } from '../../../domain/shared/refusal.ts';
import {
  extendSegment,
  NO_SEGMENT,
  segmentKey,
  segmentOf,
} from '../../../domain/shared/segment.ts';
import { finePointOf, NO_POINT } from '../../../domain/shared/tally.ts';
import { parseTime } from '../../../domain/shared/time.ts';
import type {
  DecisionDetail,
  DecisionRecord,
  EventReads,
  LoggedDecision,
  OutcomeRecord,
} from '../../../store/store.ts';
import type { Work } from '../../shared/context.ts';
import { admitSegment, contextDifference, idTaken, keyOf, tally } from '../../shared/event-log.ts';
import { metadataOf } from '../../shared/metadata.ts';
import { modelSourcesOf } from '../../shared/model-tallies.ts';
import { policySubject } from '../../shared/subject.ts';
import type { ReadyPolicy } from '../definitions/policy-cache.ts';
import { DecideInput, OutcomeInput } from './schemas.ts';

/** How decisions and their outcomes get into the event log. */

/** Decides and stores once, however often it is asked with one `event_id`. */
export async function recordDecision(
  work: Work,
  policy: ReadyPolicy,
  input: DecideInput,
): Promise<LoggedDecision> {
  const { event_id: id, occurred_at } = input;
  const subject = policySubject(policy.name);
  const given = givenOf(input);
  const segment = segmentOf(input);
  const metadata = metadataOf(DecideInput, input);
  const occurredAt = occurred_at === undefined ? undefined : parseTime(occurred_at);

  const stored = id === undefined ? undefined : await work.tx.events.find(subject, String(id));
  if (stored) {
    const field =
      firstDifference(stored.event.detail.given, given) ??
      contextDifference(stored, { segment, metadata, occurredAt });
    if (field === undefined) return stored;
    throw idTaken(id, field);
  }

  const { action, reason, score, band, values } = policy.decide({
    scores: policy.content.inputs.map(({ name }) =>
      Object.hasOwn(given.scores, name) ? given.scores[name] : undefined,
    ),
    quality: given.quality,
    attempt: given.attempt,
    flags: given.flags,
    segment,
  });
  const point = score === null || band === null ? NO_POINT : finePointOf(score, policy.isUnit);
  const place = segment === NO_SEGMENT ? null : await admitSegment(work, subject, segment);
  const models = modelSourcesOf(subject, given.model_versions);
  for (const model of models) await work.tx.segments.register(model.subject, model.segment);
  const event: DecisionRecord = {
    id: await work.tx.events.nextId(),
    subject,
    key: keyOf(id, work.now),
    key_is_number: typeof id === 'number',
    score,
    level: action,
    version: policy.version,
    segment,
    place,
    metadata,
    detail: { given, values, band, reason, point, ...(models.length > 0 && { by_model: true }) },
    review: false,
    stamp: null,
    kept_move: null,
    applied: null,
    occurred_at: occurredAt ?? work.now,
    created_at: work.now,
  };
  const logged = { event, feedback: null };
  work.tx.events.add(event);
  tally(work, logged, 1);
  work.afterCommit(({ meters }) => meters.decision(policy.name, action));
  return logged;
}

function givenOf(input: DecideInput): DecisionDetail['given'] {
  const { scores, quality, attempt = 1, flags = [], model_versions: versions } = input;
  const raised = Array.isArray(flags) ? flags : Object.keys(flags).filter((name) => flags[name]);
  const asText = ([name, version]: [string, unknown]) => [name, String(version)];
  return {
    scores,
    quality,
    attempt,
    flags: raised.length > 1 ? [...new Set(raised)].sort() : raised,
    model_versions: versions && Object.fromEntries(Object.entries(versions).map(asText)),
  };
}

function firstDifference(
  stored: DecisionDetail['given'],
  given: typeof stored,
): string | undefined {
  // Compared as they come back from the store, where −0 is 0.
  const [ours, theirs] = JSON.parse(JSON.stringify([stored, given]));
  return Object.keys(given).find((field) => !isDeepStrictEqual(ours[field], theirs[field]));
}

export async function findDecision(
  events: Pick<EventReads, 'find'>,
  name: string,
  id: string | number,
): Promise<LoggedDecision> {
  const logged = await events.find(policySubject(name), String(id));
  if (logged) return logged;
  throw new Refusal('not_found', `The policy ${name} has no decision with the event_id ${id}`);
}

/** `policy` is the version that made the decision, and so says which label is the threat. */
export async function recordOutcome(
  work: Work,
  policy: ReadyPolicy,
  input: OutcomeInput,
): Promise<[DecisionRecord, OutcomeRecord]> {
  const stored = await findDecision(work.tx.events, policy.name, input.event_id);
  const { event } = stored;
  const label = Number(input.label);
  const type = label === 1 ? 'positive' : 'negative';
  const segment = extendSegment(event.segment, segmentOf(input));
  const metadata = metadataOf(OutcomeInput, input);
  if (stored.feedback) {
    const { feedback } = stored;
    const isSame =
      feedback.type === type &&
      segmentKey(feedback.segment) === segmentKey(segment) &&
      isDeepStrictEqual(feedback.metadata, metadata);
    if (isSame) return [event, feedback];
    const remedy = `to replace it, first DELETE /api/policies/${policy.name}/outcomes/{event_id}`;
    throw new Refusal('conflict', `The event ${event.key} has another outcome; ${remedy}`);
  }

  if (segment !== event.segment) await admitSegment(work, event.subject, segment);
  const feedback: OutcomeRecord = {
    id: await work.tx.events.nextFeedbackId(),
    subject: event.subject,
    event: event.id,
    type,
    threat: label === threatLabelOf(policy.content),
    stamp: null,
    expected_level: null,
    suggested_score: null,
    notes: null,
    segment,
    metadata,
    adjustment: null,
    move: null,
    reason: null,
    actor: work.actor,
    created_at: work.now,
  };
  tally(work, stored, -1);
  work.tx.events.addFeedback({ event, feedback });
  tally(work, { event, feedback }, 1);
  return [event, feedback];
}

export async function withdrawOutcome(work: Work, name: string, id: string): Promise<void> {
  const stored = await findDecision(work.tx.events, name, id);
  if (stored.feedback === null) throw new Refusal('not_found', `The event ${id} has no outcome`);
  await work.tx.events.removeFeedback(stored.event);
  tally(work, stored, -1);
  tally(work, { event: stored.event, feedback: null }, 1);
}
