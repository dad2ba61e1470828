import { isDeepStrictEqual } from 'node:util';
import pLimit from 'p-limit';
import { formatTime, parseTime } from '../../../domain/shared/time.ts';
import { quote } from '../../../domain/shared/wording.ts';
import { checkAlerting, deadRules, isSameWhen } from '../../../domain/thresholds/alerting/check.ts';
import {
  type Alerting,
  DEFAULT_ALERTING,
  type Rule,
  withoutEnded,
} from '../../../domain/thresholds/alerting-settings.ts';
import type { Calibration } from '../../../domain/thresholds/calibration.ts';
import type { Caller, Context, Requester, Work } from '../../shared/context.ts';
import { listChanges, recordSettings } from '../../shared/history.ts';
import type { PageQuery } from '../../shared/paging.ts';
import { writeByHand } from '../../shared/scopes.ts';
import { selectionOf } from '../../shared/selection.ts';
import { settingsSubject, userSubject } from '../../shared/subject.ts';
import { calibrationOrDefault, loadCalibration } from '../state/calibration.ts';
import { saveEdit } from '../state/revisions.ts';
import { previewAlerting } from './preview.ts';
import type { Snooze } from './schemas.ts';

export type AlertingService = ReturnType<typeof createAlertingService>;

export const alertingOf = ({ alerting }: Calibration, now: number): Alerting =>
  withoutEnded(alerting ?? DEFAULT_ALERTING, now);

/** Changes the settings within a unit of work, and gives them as they then are. */
export async function editAlerting(
  work: Work,
  userId: string,
  cause: 'manual' | 'snooze',
  edit: (before: Alerting) => Alerting,
): Promise<Alerting> {
  const { now } = work;
  const calibration = await loadCalibration(work, userId);
  const before = alertingOf(calibration, now);
  const edited = edit(before);
  checkAlerting(edited);
  const after = withoutEnded(edited, now);
  if (isDeepStrictEqual(after, before)) return before;

  saveEdit(work, calibration, {
    cause: 'manual',
    calibration: { ...calibration, alerting: after },
  });
  await recordSettings(work, settingsSubject('alerting', userId), { cause, before, after });
  return after;
}

export function withUtcEnds(rules: readonly Rule[]): Rule[] {
  return rules.map((rule) =>
    rule.until ? { ...rule, until: formatTime(parseTime(rule.until)) } : rule,
  );
}

export function snoozeRule({ name = 'snooze', when = {}, minutes }: Snooze, now: number): Rule {
  return {
    name,
    when,
    until: formatTime(now + Math.ceil(60_000 * minutes)),
    mute: true,
    snooze: true,
  };
}

/** It replaces an earlier snooze of the same events, so that one can be cut short. */
export function withSnooze(alerting: Alerting, rule: Rule): Alerting {
  const others = alerting.rules.filter((old) => !old.snooze || !isSameWhen(old, rule));
  return { ...alerting, rules: [...others, rule] };
}

export function createAlertingService(context: Context) {
  const { store } = context;
  // A preview holds a week's events in memory.
  const inTurn = pLimit(2);

  const set = (caller: Caller, cause: 'manual' | 'snooze', edit: (before: Alerting) => Alerting) =>
    writeByHand(context, caller, (work) =>
      editAlerting(work, caller.userId, cause, (before) => {
        caller.precondition(before);
        return edit(before);
      }),
    );

  /** A misspelt name matches nothing. Before the first event, no name can be told from one. */
  async function unknownNames(userId: string, names: readonly string[]): Promise<string[]> {
    const subject = userSubject(userId);
    if (names.length === 0) return [];
    if ((await store.read.tallies.latestDays(selectionOf(subject, {}), 1)).length === 0) return [];
    const warnings: string[] = [];
    for (const name of new Set(names)) {
      const isSeen = async (form: string) =>
        (await store.read.segments.values(subject, form, 1)).length > 0;
      if ((await isSeen(name)) || (await isSeen(name.toLowerCase()))) continue;
      warnings.push(`No event so far has a segment named ${quote(name)}`);
    }
    return warnings;
  }
  const namesIn = ({ when = {} }: Rule): string[] => Object.keys(when);

  async function slipsIn(userId: string, { rules = [], cooldown_by }: Partial<Alerting>) {
    const names = [...rules.flatMap(namesIn), ...(cooldown_by ?? [])];
    return [...deadRules(rules, context.now()), ...(await unknownNames(userId, names))];
  }

  return {
    get: async (userId: string) =>
      alertingOf(await calibrationOrDefault(store.read, userId), context.now()),

    /** What is not given goes back to its default if `replaces`, and otherwise stays. */
    async update(caller: Caller, given: Partial<Alerting>, replaces: boolean) {
      const rules = given.rules && withUtcEnds(given.rules);
      const warnings = await slipsIn(caller.userId, given);
      const settings = await set(caller, 'manual', (before) => ({
        ...(replaces ? DEFAULT_ALERTING : before),
        ...given,
        ...(rules && { rules }),
      }));
      return { settings, warnings };
    },

    async preview(userId: string, { signal }: Requester, given: Partial<Alerting>) {
      const calibration = await calibrationOrDefault(store.read, userId);
      const inForce = alertingOf(calibration, context.now());
      // A snooze of an hour would otherwise count as a mute of the whole week.
      const current = { ...inForce, rules: inForce.rules.filter(({ snooze }) => !snooze) };
      const sides = { current, proposed: { ...current, ...given } };
      checkAlerting(sides.proposed);
      const preview = await inTurn(() => previewAlerting(context, calibration, sides, signal));
      return { ...preview, warnings: [...(await slipsIn(userId, given)), ...preview.warnings] };
    },

    async snooze(caller: Caller, given: Snooze) {
      const rule = snoozeRule(given, context.now());
      const warnings = await unknownNames(caller.userId, namesIn(rule));
      await set(caller, 'snooze', (before) => withSnooze(before, rule));
      return { rule, warnings };
    },

    history: (userId: string, query: PageQuery) =>
      listChanges(
        store,
        settingsSubject('alerting', userId),
        query,
        (stored) => stored as Alerting,
      ),
  };
}
