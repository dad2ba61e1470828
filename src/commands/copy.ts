import { count } from '../domain/shared/wording.ts';
import { copy, type Progress } from '../store/copy.ts';
import { locationFault, shown } from '../store/location.ts';
import { openEngine } from '../store/open.ts';

const REPORT_MS = 2000;

export async function run(fromUrl: string, toUrl: string): Promise<void> {
  for (const [name, url] of Object.entries({ FROM: fromUrl, TO: toUrl })) {
    const fault = locationFault(url);
    if (fault) throw new Error(`${name} ${fault}`);
  }

  let reportedAt = performance.now();
  function report({ step, table, rows, total }: Progress): void {
    const isCopied = step === 'Copying' && rows === total;
    if (!isCopied && performance.now() < reportedAt + REPORT_MS) return;
    reportedAt = performance.now();
    console.log(`${step} ${table}: ${Math.floor((100 * rows) / total)}% of ${count(total, 'row')}`);
  }

  const from = await openEngine('FROM', fromUrl, { mustExist: true });
  try {
    const to = await openEngine('TO', toUrl);
    const rows = await copy(from, to, report).finally(to.close);
    console.log(
      `Copied and checked ${count(rows, 'row')}, from ${shown(fromUrl)} to ${shown(toUrl)}`,
    );
  } finally {
    await from.close();
  }
}
