import { type Api, withVariables } from '../../../domain/attacks/api.ts';
import { refusePast } from '../../../domain/attacks/limits.ts';
import { edited } from '../../../domain/attacks/thresholds.ts';
import {
  type AttackType,
  specOf,
  typeOf,
  type VariableSpec,
} from '../../../domain/attacks/types.ts';
import { invalid, within } from '../../../domain/shared/refusal.ts';
import { quote, quoteAll } from '../../../domain/shared/wording.ts';
import { sumOf } from '../../../domain/stats/sum.ts';
import type { ThresholdInput } from './schemas.ts';

type Entry = ThresholdInput['ioc_threshold'][number];

/** An API after a PUT, whose entries apply in order. */
export function withEdits(
  before: Api,
  types: readonly AttackType[],
  { mode, client_id, ioc_threshold }: ThresholdInput,
): Api {
  const client = client_id?.toString();

  function withEntry(api: Api, entry: Entry): Api {
    const { type, variable: name, enabled } = entry;
    const spec = knownSpec(types, entry);
    const edit = { mode, client, enabled, tn: numberOf(entry.tn), tx: numberOf(entry.tx) };
    const variables = withVariables(api, types, type, [name]).variables.map((one) =>
      one.type === type && one.name === name ? edited(one, spec, edit) : one,
    );
    return { ...api, variables };
  }

  const after = ioc_threshold.reduce((api, entry, i) => {
    try {
      return withEntry(api, entry);
    } catch (error) {
      throw within(`ioc_threshold[${i}]`, error);
    }
  }, before);
  refusePast(
    'clientSettings',
    sumOf(after.variables, ({ clients }) => clients.length),
    'client_id',
  );
  return after;
}

/** "na" is what a GET shows for no value, and may be sent back. */
function numberOf(given: string | number = ''): number | undefined {
  return /^\s*(na)?\s*$/i.test(String(given)) ? undefined : Number(given);
}

/** A misspelt name must not pass for a threshold that was set. */
function knownSpec(types: readonly AttackType[], { type, variable }: Entry): VariableSpec {
  const spec = specOf(types, type, variable);
  if (spec) return spec;
  const names = typeOf(types, type)?.variables.map(({ name }) => name);
  if (names) throw invalid('variable', `must be one of ${quoteAll(names)} for the type ${type}`);
  const remedy = `GET /api/attack/types lists the types, and PUT /api/attack/types/${type} adds it`;
  throw invalid('type', `${quote(type)} is unknown; ${remedy}`);
}
