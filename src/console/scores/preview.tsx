import type { Uploaded } from '../types.ts';
import './preview.css';

export type Column = NonNullable<Uploaded['preview']>[number];

/** The one whose name says so, or else the last of two values. One of 0/1 or yes/no comes first. */
export function likelyOutcomes(columns: readonly Column[]): Column | undefined {
  const twofold = columns.filter(({ values }) => values?.length === 2);
  return (
    columns.find(({ name }) => /^(label|outcome|truth|target)$/i.test(name)) ??
    twofold.findLast(({ needs_positive }) => !needs_positive) ??
    twofold.at(-1)
  );
}

export function FirstRows({ columns }: { columns: readonly Column[] }) {
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it
    <section class="preview" aria-label="First rows" tabIndex={0}>
      <table>
        <thead>
          <tr>
            {columns.map(({ name }, i) => (
              <th key={i}>{name}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {columns[0]?.cells.map((_, row) => (
            <tr key={row}>
              {columns.map(({ cells }, i) => (
                <td key={i}>{cells[row] ?? '–'}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </section>
  );
}
