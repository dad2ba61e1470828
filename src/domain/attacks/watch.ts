import { type Api, type Member, membersOf, rulesOf } from './api.ts';
import { firstPair, MIN_OBSERVATIONS, recentOf, relearnedPair, renewedPair } from './learn.ts';
import { type Clock, dueUpdate, nextUpdate, type Schedule } from './schedule.ts';
import { copyOf, emptySummary, record, retract, type Summary } from './summary.ts';
import { type InForce, type Pair, systemPair, type Values } from './thresholds.ts';
import type { AttackType } from './types.ts';

/** By a variable's place in its API: the open interval, and the closed ones, newest first. */
export type OpenIntervals = readonly Summary[];
export type ClosedIntervals = readonly (readonly Summary[])[];

export interface Traffic {
  readonly api: Api;
  readonly open: OpenIntervals;
  /** Far larger than the rest, and needed only when an update is due or a value in them grows. */
  readonly closed: ClosedIntervals;
}

export interface Update {
  readonly cause: 'training' | 'renewal' | 'relearning';
  readonly time: number;
  readonly before: Api;
  readonly after: Api;
}

/** One type of the API, as it stands between two updates. */
export interface Lane {
  readonly type: string;
  readonly members: readonly Member[];
  readonly rulesFor: (client: string) => InForce[];
  /** Whether an observation's variable has yet to get its first Tn. */
  readonly isTraining: (values: Values) => boolean;
  readonly learn: (client: string, values: Values) => void;
  /** Puts larger values in the place of those that were learned for a time. */
  readonly replace: (client: string, time: number, was: Values, values: Values) => void;
}

const UNTRAINED: Pair = { tn: Number.POSITIVE_INFINITY, tx: Number.POSITIVE_INFINITY };

/** Follows an API's observations in time order. It works on copies, and changes nothing given. */
export function watch(traffic: Traffic, types: readonly AttackType[], schedule: Schedule) {
  let { api } = traffic;
  let closed = traffic.closed.map((intervals) => intervals.map(copyOf));
  const open = api.variables.map((_, place) => traffic.open[place] ?? emptySummary());
  const lanes = new Map<string, Lane>();
  const updates: Update[] = [];
  let { clock } = api;
  let added = 0;

  function laneOf(type: string): Lane {
    const members = membersOf(api, types, type);
    const summaries = members.map(({ place }) => (open[place] = copyOf(open[place] as Summary)));
    const pairs = members.map(({ variable }) => variable.system ?? UNTRAINED);
    return {
      type,
      members,
      rulesFor: rulesOf(members),
      isTraining: (values) =>
        members.some(({ variable }, i) => values[i] !== undefined && !variable.system),
      learn(client, values) {
        added += 1;
        for (let i = 0; i < summaries.length; i++) {
          const value = values[i];
          if (value === undefined) continue;
          record(summaries[i] as Required<Summary>, client, value, pairs[i] as Pair);
        }
      },
      // Only the sum of the recent intervals sets Tn, so any of them that has the old value will do.
      replace(client, time, was, values) {
        for (const [i, { place }] of members.entries()) {
          const [old, value, pair] = [was[i], values[i], pairs[i] as Pair];
          if (old === undefined || value === undefined || old === value) continue;
          const current = summaries[i] as Required<Summary>;
          const earlier = time < (clock?.updated ?? time) ? (closed[place] ?? []) : [];
          const holder = [...earlier, current].find((one) => retract(one, client, old, pair));
          record(holder ?? current, client, value, pair);
        }
      },
    };
  }

  function change(cause: Update['cause'], time: number, pairs: ReadonlyMap<number, Pair>): void {
    const variables = api.variables.map((variable, place) =>
      pairs.has(place) ? { ...variable, system: pairs.get(place) } : variable,
    );
    updates.push({ cause, time, before: api, after: { ...api, variables } });
    api = { ...api, variables };
  }

  /** A variable with no new traffic keeps its Tn, and one with too little goes on gathering. */
  function update(cause: Update['cause'], time: number): void {
    const [renewed, relearned] = [new Map<number, Pair>(), new Map<number, Pair>()];
    closed = api.variables.map((_, place) => closed[place] ?? []);
    for (const { place, variable, spec } of membersOf(api, types)) {
      const summary = open[place] as Summary;
      const pair = systemPair(variable, spec);
      if (summary.count < (pair ? 1 : MIN_OBSERVATIONS)) continue;
      const recent = recentOf([copyOf(summary), ...(closed[place] ?? [])]);
      const anew = pair && relearnedPair(pair, recent, spec);
      if (anew && anew !== pair) relearned.set(place, anew);
      else renewed.set(place, pair ? renewedPair(pair, recent, spec) : firstPair(summary, spec));
      closed[place] = recent;
      open[place] = emptySummary(summary);
    }
    change(cause, time, renewed);
    if (relearned.size > 0) change('relearning', time, relearned);
    lanes.clear();
  }

  /** Makes the updates that are due, ahead of this time's observations. After one, lanes are stale. */
  function advance(time: number, mayUpdate = true): { readonly hasUpdated: boolean } {
    const before = updates.length;
    let next: Clock = clock ?? { first: time, latest: time, observations: 0, updated: null };
    next = { ...next, first: Math.min(next.first, time), observations: next.observations + added };
    added = 0;
    for (let due = dueUpdate(next, schedule, time); mayUpdate && due !== undefined; ) {
      update(next.updated === null ? 'training' : 'renewal', due);
      next = { ...next, updated: due };
      due = dueUpdate(next, schedule, time);
    }
    clock = { ...next, latest: Math.max(next.latest, time) };
    return { hasUpdated: updates.length > before };
  }

  return {
    advance,
    lane(type: string): Lane {
      if (!lanes.has(type)) lanes.set(type, laneOf(type));
      return lanes.get(type) as Lane;
    },
    /** The last observations may have been those that training was waiting for. */
    end(time: number, mayUpdate: boolean): Traffic & { readonly updates: readonly Update[] } {
      advance(time, mayUpdate);
      return { api: { ...api, clock }, open, closed, updates };
    },
  };
}

/** Whether observations up to a time can lead to a renewal, which needs the closed intervals. */
export function mayRenew({ clock }: Api, schedule: Schedule, time: number): boolean {
  return clock !== null && clock.updated !== null && time >= nextUpdate(clock, schedule);
}
