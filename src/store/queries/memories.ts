import { eq, sql } from 'drizzle-orm';
import { prepare } from '../prepare.ts';
import type { MemoryWrites } from '../store.ts';
import type { Writer } from '../write-queue.ts';
import { inserter } from './insert.ts';

export function memoryWrites({ stage, staged }: Writer): MemoryWrites {
  const { memories } = staged.tables;
  const select = prepare(
    staged,
    staged.db
      .select()
      .from(memories)
      .where(eq(memories.calibration, sql.placeholder('calibration'))),
  );
  const rows = stage.rows(inserter(staged, memories, { key: ['calibration'], merge: 'replace' }));

  return {
    find: async (calibration) =>
      (await rows.load(calibration, async () => (await select({ calibration }))[0]))?.memory,
    save: (calibration, memory) => rows.set(calibration, { calibration, memory }),
  };
}
