import type { TObject } from '@sinclair/typebox';
import { type FieldError, invalidFields, Refusal } from '../domain/shared/refusal.ts';
import { pace, slicesOf } from '../pace.ts';
import { isRecord } from './coerce.ts';
import { MAX_COMPLAINTS } from './complaints.ts';
import { parserOf } from './parser.ts';

const ITEMS_PER_SLICE = 100;

export interface BatchParser {
  readonly maxItems: number;
  /**
   * As `parserOf`, but a slice of the body's one list at a time, with other requests in between. The
   * list may also come alone, with the other fields `beside` it, and so may a single item.
   */
  parse(body: unknown, beside?: object): Promise<unknown>;
}

export function batchParserOf(schema: TObject): BatchParser {
  const parseWhole = parserOf(schema, { whole: 'body', allText: false });
  const field = Object.keys(schema.properties).find(
    (name) => schema.properties[name]?.type === 'array',
  ) as string;
  const maxItems: number = schema.properties[field]?.maxItems;

  const itemFields = Object.keys(schema.properties[field]?.items.properties);
  const isItem = (value: unknown): boolean =>
    isRecord(value) && !(field in value) && itemFields.some((name) => name in value);

  async function parse(sent: unknown, beside?: object): Promise<unknown> {
    const body =
      Array.isArray(sent) || isItem(sent)
        ? { ...beside, [field]: [sent].flat() }
        : isRecord(sent)
          ? { ...beside, ...sent }
          : sent;
    const given = isRecord(body) && body[field];
    if (!Array.isArray(given) || given.length <= ITEMS_PER_SLICE || given.length > maxItems)
      return parseWhole(body);

    const items: unknown[] = [];
    const faults = new Map<string, FieldError>();
    let parsed: Record<string, unknown> = {};
    let offset = 0;
    for (const slice of slicesOf(given, ITEMS_PER_SLICE)) {
      try {
        parsed = parseWhole({ ...(body as object), [field]: slice });
        items.push(...(parsed[field] as unknown[]));
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
        for (const fault of error.errors.map((one) => renumbered(one, offset)))
          faults.set(fault.field, fault);
        if (faults.size >= MAX_COMPLAINTS) break;
      }
      offset += slice.length;
      await pace();
    }
    if (faults.size > 0) throw invalidFields([...faults.values()].slice(0, MAX_COMPLAINTS));
    return { ...parsed, [field]: items };
  }

  function renumbered(fault: FieldError, offset: number): FieldError {
    const moved = (text: string): string =>
      text.replace(
        new RegExp(`^${field}\\[(\\d+)]`),
        (_, index) => `${field}[${Number(index) + offset}]`,
      );
    return { field: moved(fault.field), message: moved(fault.message) };
  }

  return { maxItems, parse };
}
