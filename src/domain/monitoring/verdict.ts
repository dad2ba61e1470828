import type { Comparison, Finding } from './compare.ts';
import type { DriftStatus } from './status.ts';

const PSI = { warning: 0.1, drift: 0.25 };
/** How many times larger, or smaller, a tail's share has become. */
const RATIO = { warning: 2, drift: 3 };

export type Verdict =
  | { readonly status: DriftStatus; readonly cause: 'few' | 'nothing' | 'chance' | 'small' }
  | { readonly status: DriftStatus; readonly cause: 'body' | 'tail'; readonly finding: Finding };

/** An alarm takes a shift that is large, and whose chance is at most `level`. */
export function verdictOf({ psi, p_value, findings }: Comparison, level: number): Verdict {
  if (psi === null || p_value === null) return { status: 'insufficient_data', cause: 'few' };
  const sure = findings.filter((finding) => finding.p_value <= level);
  for (const status of ['drift', 'warning'] as const) {
    const body = psi >= PSI[status] && widestOf(sure);
    if (body) return { status, cause: 'body', finding: body };
    const tail = widestOf(sure.filter((one) => one.isTail && ratioOf(one) >= RATIO[status]));
    if (tail) return { status, cause: 'tail', finding: tail };
  }
  const cause = sure.length > 0 ? 'small' : psi >= PSI.warning ? 'chance' : 'nothing';
  return { status: 'ok', cause };
}

function ratioOf({ reference, current }: Finding): number {
  return Math.max(reference / current, current / reference);
}

function widestOf(findings: readonly Finding[]): Finding | undefined {
  const gapOf = ({ reference, current }: Finding): number => Math.abs(current - reference);
  return findings.toSorted((a, b) => gapOf(b) - gapOf(a))[0];
}
