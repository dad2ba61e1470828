import { readFileSync } from 'node:fs';

/** A file that `fixtures/make_tables.py` wrote. */
export const fixture = (name) =>
  readFileSync(new URL(`../fixtures/tables/${name}`, import.meta.url));

/** The body and headers that a browser sends for these fields; bytes go as files. */
export async function formOf(...fields) {
  const form = new FormData();
  for (const [name, value] of fields)
    form.append(name, typeof value === 'string' ? value : new Blob([value]));
  const response = new Response(form);
  const headers = { 'content-type': response.headers.get('content-type') };
  return [Buffer.from(await response.arrayBuffer()), headers];
}
