import { type Api, isTraining, type Member, membersOf } from '../../../domain/attacks/api.ts';
import { nextUpdate, type Schedule } from '../../../domain/attacks/schedule.ts';
import {
  type InForce,
  inForce,
  settingOf,
  shownPair,
  systemPair,
} from '../../../domain/attacks/thresholds.ts';
import type { AttackType } from '../../../domain/attacks/types.ts';
import { formatTime } from '../../../domain/shared/time.ts';
import type { PairView, ThresholdView } from './schemas.ts';

export function pairView({ spec, pair, enabled }: Omit<InForce, 'cuts'>): PairView {
  const { tn, tx } = shownPair({ spec, pair });
  return { tn: String(tn ?? 'na'), tx: String(tx ?? 'na'), ...(!enabled && { enabled }) };
}

export function systemView({ variable, spec }: Member): PairView {
  return pairView({ spec, pair: systemPair(variable, spec), enabled: true });
}

export function thresholdView(
  api: Api,
  types: readonly AttackType[],
  schedule: Schedule,
  client: string | undefined,
): ThresholdView {
  const { clock } = api;
  const members = membersOf(api, types);
  const timeOf = (time: number | null = null) => (time === null ? null : formatTime(time));
  const viewInForce = ({ variable, spec }: Member) => pairView(inForce(variable, spec, client));

  function typeView(type: string): ThresholdView['threshold'][number] {
    const own = members.filter(({ variable }) => variable.type === type);
    const table = (shown: Member[], view: (member: Member) => PairView) =>
      Object.fromEntries(shown.map((member) => [member.spec.name, view(member)]));
    const byClient = own.filter(({ variable }) => client && settingOf(variable, client));
    const byUser = own.filter((member) => member.variable.user || byClient.includes(member));
    return {
      type,
      variables: own.map(({ spec }) => spec.name),
      system: table(
        own.filter(({ variable }) => variable.system),
        systemView,
      ),
      ...(byUser.length > 0 && { user: table(byUser, viewInForce) }),
      ...(byClient.length > 0 && { client: table(byClient, viewInForce) }),
    };
  }

  return {
    api_name: api.name,
    ...(client && { client_id: client }),
    training: isTraining(api),
    observations: clock?.observations ?? 0,
    first_observed_at: timeOf(clock?.first),
    last_observed_at: timeOf(clock?.latest),
    last_update: timeOf(clock?.updated),
    next_update: timeOf(clock && nextUpdate(clock, schedule)),
    threshold: [...new Set(members.map(({ variable }) => variable.type))].map(typeView),
    clients: [...new Set(api.variables.flatMap(({ clients }) => clients.map(([id]) => id)))].sort(),
  };
}
