import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { expect } from 'vitest';
import { freePort } from '../../bench/support/programs.ts';
import { tempFolder } from './folders.ts';
import { ROOT, startProcess } from './process.ts';

export const readPage = (page) => readFileSync(join(ROOT, page), 'utf8');

export const blocksIn = (page, language) =>
  [...readPage(page).matchAll(new RegExp(`\`\`\`${language}\n(.*?)\`\`\``, 'gs'))].map(
    ([, block]) => block,
  );

/**
 * A block's commands, each with what the comments beneath it show of its output. A step ends at its
 * comments or at the next curl. In a comment, `…` stands for what is left out.
 */
export function stepsIn(block) {
  const steps = block.split(/^(?=curl )|(?<=^# .*\n)(?!# )/m).filter((step) => step.trim());
  return steps.map((step) => ({
    command: step.replaceAll(/^# .*\n/gm, '').trim(),
    shown: [...step.matchAll(/^# (.*)/gm)].flatMap(([, line]) =>
      line.split('…').map((part) => part.trim()),
    ),
  }));
}

/** Variables outlast a step, as in one terminal, and curl fails on a refusal. */
const PRELUDE = `set -aeo pipefail
if [ -f .variables ]; then source .variables; fi
trap 'export -p > .variables' EXIT
curl() { command curl -sS --fail-with-body "$@"; }
`;

/** Runs a step in bash. It must print what the page shows, in order, and fail only where that is a refusal. */
export async function runStep({ command, shown }, url, cwd) {
  const script = PRELUDE + command.replaceAll('localhost:8000', new URL(url).host);
  const child = spawn('bash', ['-c', script], {
    cwd,
    env: { PATH: process.env.PATH },
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const [output, errors, [code]] = await Promise.all([
    text(child.stdout),
    text(child.stderr),
    once(child, 'close'),
  ]);
  const isRefusal = shown.some((part) => /"status":4\d\d/.test(part));
  expect(code !== 0, `${command}\n${output}\n${errors}`).toBe(isRefusal);
  let rest = output;
  for (const part of shown) {
    expect(rest, `${command}\n${output}`).toContain(part);
    rest = rest.slice(rest.indexOf(part) + part.length);
  }
}

/** `npm start`, with the settings that stand before it. The tests' own set-up has done the `npm ci`. */
const START = /^(?:npm ci && )?((?:\w+=\S+ )*)npm start$/;

/** A reader in an empty folder, who runs every shell command of a guide in order. */
export async function readerOf(page) {
  const steps = blocksIn(page, 'sh').flatMap(stepsIn);
  const port = await freePort();
  const reader = { cwd: tempFolder(), url: `http://127.0.0.1:${port}`, api: undefined };

  async function take(step) {
    const start = START.exec(step.command);
    if (!start) return runStep(step, reader.url, reader.cwd);
    const settings = [...start[1].matchAll(/(\w+)=(\S+)/g)].map(([, ...pair]) => pair);
    const env = { ...Object.fromEntries(settings), HOST: '127.0.0.1', PORT: `${port}` };
    reader.api = await startProcess(env, { cwd: reader.cwd });
  }

  /** Goes on to the end, or stops before the command that holds `until`. */
  async function follow({ until } = {}) {
    const count = until ? steps.findIndex(({ command }) => command.includes(until)) : steps.length;
    expect(count, `Steps before ${until ?? 'the end'}`).toBeGreaterThan(0);
    for (const step of steps.splice(0, count)) await take(step);
  }

  return Object.assign(reader, { follow });
}
