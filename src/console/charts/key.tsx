import type { ComponentChildren } from 'preact';
import { useState } from 'preact/hooks';
import { Table } from '../ui/table.tsx';

/** What stands under a chart: its legend, and its numbers for those who cannot see it or want them exact. */
export function ChartKey(props: {
  label: string;
  head: readonly string[];
  rows: () => (string | number)[][];
  children: ComponentChildren;
}) {
  const { label, head, rows, children } = props;
  const [isOpen, setIsOpen] = useState(false);
  return (
    <div>
      <div class="row spread">
        <ul class="legend">{children}</ul>
        <button
          type="button"
          class="quiet"
          aria-label={`Numbers of: ${label}`}
          aria-expanded={isOpen}
          onClick={() => setIsOpen(!isOpen)}
        >
          Numbers
        </button>
      </div>
      {isOpen && (
        <div class="numbers">
          <Table
            name="chart"
            rows={[...rows().entries()]}
            keyOf={([place]) => place}
            columns={head.map(
              (title, i) => [title, ([, row]: [number, unknown[]]) => `${row[i]}`] as const,
            )}
          />
        </div>
      )}
    </div>
  );
}
