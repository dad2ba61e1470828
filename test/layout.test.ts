import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, posix } from 'node:path';
import { expect, test } from 'vitest';
import { tempFolder } from './support/folders.ts';
import { ROOT } from './support/process.ts';

/** Each import, as an edge between the two entries of the deepest folder that holds both ends. */
function edgesIn(root) {
  const edges = new Map();
  for (const name of readdirSync(root, { recursive: true }).filter((one) => /\.tsx?$/.test(one))) {
    const file = name.replaceAll('\\', '/');
    const text = readFileSync(join(root, file), 'utf8');
    for (const [, path] of text.matchAll(/(?:from |import\()'(\.[^']+)'/g)) {
      const ends = [file, posix.join(posix.dirname(file), path)].map((end) => end.split('/'));
      const depth = ends[0].findIndex((part, i) => part !== ends[1][i]);
      const [from, to] = ends.map((end) => end.slice(0, depth + 1).join('/'));
      edges.set(from, (edges.get(from) ?? new Set()).add(to));
    }
  }
  return edges;
}

test('no folder imports one that imports it, directly or by way of others', () => {
  const edges = edgesIn(join(ROOT, 'src'));
  expect(edges.get('features')).toContain('domain');
  const circular = [...edges.keys()].filter((start) => {
    const reached = new Set(edges.get(start));
    for (const one of reached) for (const next of edges.get(one) ?? []) reached.add(next);
    return reached.has(start);
  });
  expect(circular).toEqual([]);
});

test('the linter refuses imports across areas and against the layers, and no others', () => {
  const imports = [
    ['features/policies/trials', '../../thresholds/events/add.ts', false],
    ['features/scores/datasets', '../../../domain/policies/policy.ts', false],
    ['features/attacks', '../monitoring/drift.ts', false],
    ['features/shared', '../scores/datasets/access.ts', false],
    ['domain/thresholds', '../attacks/api.ts', false],
    ['console/policies', '../thresholds/format.ts', false],
    ['domain/scores/datasets', '../../../store/store.ts', false],
    ['domain/shared', 'node:fs', false],
    ['features/thresholds/events', 'drizzle-orm', false],
    ['features/thresholds/previews', 'fastify', false],
    ['features/policies/decisions', '../../scores/datasets/access.ts', true],
    ['features/thresholds/feedback', '../../../domain/thresholds/feedback.ts', true],
    ['features/monitoring', '../policies/decisions/schemas.ts', true],
  ];
  const cwd = tempFolder();
  for (const name of ['biome.json', 'areas.grit']) cpSync(join(ROOT, name), join(cwd, name));
  for (const [folder, source] of imports) {
    const file = join(cwd, 'src', folder, 'probe.ts');
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, `import { it } from '${source}';\n\nit();\n`);
  }

  const biome = join(ROOT, 'node_modules/@biomejs/biome/bin/biome');
  const args = [biome, 'lint', '--vcs-enabled=false', '--reporter=github', 'src'];
  const { stdout } = spawnSync(process.execPath, args, { cwd, encoding: 'utf8' });
  const passes = (folder) => !stdout.replaceAll('\\', '/').includes(`src/${folder}/probe.ts`);
  expect(imports.map(([folder, source]) => [folder, source, passes(folder)])).toEqual(imports);
});
