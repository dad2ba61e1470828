import { execFile } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { tempFolder } from '../support/folders.ts';
import { startProcess } from '../support/process.ts';
import { behindNginx, NGINX } from '../support/proxies.ts';

test.skipIf(!NGINX)(
  "behind the docs' nginx block, early refusals of large bodies reach the caller",
  async () => {
    const api = await startProcess({ API_KEYS: 'dash:read:r,ops:admin:a' });
    const { url, certificate } = await behindNginx(api.url);
    const file = join(tempFolder(), 'body');
    writeFileSync(file, '{"events": [{"risk_score": 1}]}'.padEnd(12 * 2 ** 20));

    for (const [method, path, key, status] of [
      ['POST', 'events/batch', 'wrong', 401],
      ['POST', 'events/batch', 'r', 403],
      ['POST', 'events', 'a', 413],
      ['PUT', 'datasets/d?unknown=1', 'a', 422],
      ['POST', 'events/batch', 'a', 201],
    ]) {
      for (let round = 0; round < 8; round++) {
        const options = [
          '-sS',
          '--noproxy',
          '*',
          '--cacert',
          certificate,
          '-o',
          '/dev/null',
          '-w',
          '%{http_code}',
        ];
        const request = [
          '-X',
          method,
          '-H',
          `x-api-key: ${key}`,
          '--data-binary',
          `@${file}`,
          `${url}/api/${path}`,
        ];
        expect((await promisify(execFile)('curl', [...options, ...request])).stdout, path).toBe(
          `${status}`,
        );
      }
    }
  },
);
