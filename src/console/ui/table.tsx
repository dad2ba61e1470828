import type { ComponentChildren } from 'preact';
import { useRef } from 'preact/hooks';
import { lineOf } from '../../domain/shared/sheet.ts';
import { useAction } from '../data/action.ts';
import { get } from '../data/api.ts';
import { Button } from './forms.tsx';
import { Outcome } from './parts.tsx';

type Column<Row> = readonly [title: string, cell: (row: Row) => ComponentChildren];

/** A list's URL, for all that matches it, or else some rows. */
type Source = string | (() => readonly (readonly unknown[])[]);

/** On a narrow screen each row becomes a list, so every cell carries its column's title. */
export function Table<Row>(props: {
  /** Of its download. */
  name: string;
  rows: readonly Row[];
  columns: readonly Column<Row>[];
  keyOf: (row: Row) => string | number;
  /** By default, the download is what the table shows. */
  source?: Source;
  more?: () => unknown;
  /** Keeps room in the last column for what a click opens, so that the others do not shift. */
  opens?: boolean;
}) {
  const { name, rows, columns, keyOf } = props;
  const table = useRef<HTMLTableElement>(null);
  const shown = () =>
    [...(table.current?.rows ?? [])].map(({ cells }, i) =>
      columns.flatMap(([title], column) =>
        title ? (i === 0 ? title : cells[column]?.textContent.trim()) : [],
      ),
    );
  return (
    <>
      <table ref={table} class={props.opens ? 'opens' : undefined}>
        <thead>
          <tr>
            {columns.map(([title]) => (title ? <th key={title}>{title}</th> : <td key="" />))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row) => (
            <tr key={keyOf(row)}>
              {columns.map(([title, cell]) => (
                <td key={title} data-title={title || undefined}>
                  <div>{cell(row)}</div>
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
      <ListTools name={name} source={props.source ?? shown} more={props.more} />
    </>
  );
}

export function ListTools({
  name,
  source,
  more,
  text,
  settled,
}: {
  name: string;
  source: Source;
  more?: () => unknown;
  /** For a download that is not simply what the list shows. */
  text?: string;
  /** What must be stored before it is made. */
  settled?: () => Promise<void>;
}) {
  const action = useAction();
  const run = (work: () => unknown) => () => action.run(async () => void (await work()));

  async function download(): Promise<void> {
    await settled?.();
    const rows =
      typeof source === 'string'
        ? await fetchFile(`${source}${source.includes('?') ? '&' : '?'}format=csv`)
        : source().map(lineOf).join('');
    // Without the mark, Excel takes the file for another encoding.
    saveFile(`${name}.csv`, new Blob(['\ufeff', rows]));
  }

  return (
    <>
      <div class="row spread">
        <div>{more && <Button onClick={run(more)}>Show more</Button>}</div>
        <Button
          class="quiet"
          aria-label={text ?? `Download ${name} as CSV`}
          onClick={run(download)}
        >
          {text ?? 'Download'}
        </Button>
      </div>
      <Outcome of={action} />
    </>
  );
}

export function fetchFile(target: string): Promise<Blob> {
  return get(target, { isDownload: true });
}

export function saveFile(name: string, content: Blob): void {
  const href = URL.createObjectURL(content);
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
