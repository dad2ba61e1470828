import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { join } from 'node:path';

/** The path of a program, on the `PATH` or in one of some more folders. */
export function findProgram(name: string, ...folders: string[]): string | undefined {
  const all = [...(process.env.PATH ?? '').split(':'), ...folders];
  return all.map((folder) => join(folder, name)).find(existsSync);
}

export async function freePort(): Promise<number> {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), 'close');
  return port;
}
