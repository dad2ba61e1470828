import type { Schedule } from '../../../domain/attacks/schedule.ts';
import { type AttackType, typeOf, withType } from '../../../domain/attacks/types.ts';
import type { Context } from '../../shared/context.ts';
import type { TypeInput, TypeView } from './schemas.ts';
import { scheduleIn, typesIn } from './state.ts';

export type AttackSettingsService = ReturnType<typeof createAttackSettingsService>;

export function createAttackSettingsService({ store, log }: Context) {
  return {
    schedule: () => scheduleIn(store.read.documents),

    async setSchedule(actor: string, change: Partial<Schedule>) {
      const schedule = await store.write(async ({ documents }) => {
        const merged = { ...(await scheduleIn(documents)), ...change };
        documents.save('attack_schedule', merged);
        return merged;
      });
      log.info({ ...schedule, actor }, 'Attack settings changed');
      return schedule;
    },

    async types() {
      const types = await typesIn(store.read.documents);
      return { items: types.map(typeView).sort((a, b) => (a.type < b.type ? -1 : 1)) };
    },

    async setType(
      actor: string,
      type: string,
      { description, variables = {} }: TypeInput,
      precondition: (exists: boolean) => void,
    ) {
      const declared = Object.entries(variables).map(([name, fields]) => [
        name,
        { ...fields, declared: true },
      ]);
      const change = { description, variables: Object.fromEntries(declared) };
      const types = await store.write(async ({ documents }) => {
        const before = await typesIn(documents);
        precondition(typeOf(before, type) !== undefined);
        const changed = withType(before, type, change);
        documents.save('attack_types', changed);
        return changed;
      });
      log.info({ type, actor }, 'Attack type changed');
      return typeView(typeOf(types, type) as AttackType);
    },
  };
}

function typeView({ type, description, variables }: AttackType): TypeView {
  const views = variables.map(({ name, description, min, max, floor, has_tx }) => [
    name,
    { description, min, max, floor, has_tx },
  ]);
  return { type, description, variables: Object.fromEntries(views) };
}
