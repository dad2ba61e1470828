import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { tempFolder } from './support/folders.ts';
import { blocksIn, readPage, runStep, stepsIn } from './support/guides.ts';
import { ROOT, startProcess } from './support/process.ts';

const manifest = JSON.parse(readPage('package.json'));

/** The packed file, unpacked beside links to its declared dependencies and no others. It needs no network. */
function unpacked() {
  const folder = tempFolder();
  const run = (command, ...args) => execFileSync(command, args, { cwd: folder, stdio: 'pipe' });
  // Packed from a copy, since packing rebuilds dist/, which other tests are running.
  const source = join(folder, 'source');
  for (const file of [...manifest.files, 'README.md'])
    cpSync(join(ROOT, file), join(source, file), { recursive: true });
  writeFileSync(join(source, 'package.json'), JSON.stringify({ ...manifest, scripts: {} }));
  run('npm', 'pack', source);
  run('tar', '-xzf', `${manifest.name}-${manifest.version}.tgz`);
  for (const name of Object.keys(manifest.dependencies)) {
    const link = join(folder, 'node_modules', name);
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(join(ROOT, 'node_modules', name), link);
  }
  return join(folder, 'package');
}

test("the packed file runs the README's example, serves the console, and holds the pages that it links", async () => {
  const [installed, cwd] = [unpacked(), tempFolder()];
  const bin = join(installed, manifest.bin['calibration-api']);
  const api = await startProcess({}, { cwd, bin });

  const steps = blocksIn('README.md', 'sh')
    .filter((block) => block.includes('curl'))
    .flatMap(stepsIn);
  expect(steps).toHaveLength(3);
  for (const step of steps) await runStep(step, api.url, cwd);
  expect(existsSync(join(cwd, 'data/calibration.db'))).toBe(true);

  expect((await api.get('/docs')).status).toBe(200);
  const links = [...(await api.get('/')).body.matchAll(/"\.(\/assets\/[^"]+)"/g)];
  const assets = await Promise.all(links.map(([, link]) => api.get(link)));
  expect(assets.map(({ status }) => status)).toEqual([200, 200, 200]);
  expect(gzipSync(assets.map(({ body }) => body).join('')).length).toBeLessThan(200_000);

  const pages = [...readPage('README.md').matchAll(/\]\((?!http)([^)#]+)/g)].map(([, one]) => one);
  expect(pages).toContain('docs/pipeline.md');
  expect(pages.filter((page) => !existsSync(join(installed, page)))).toEqual([]);
});
