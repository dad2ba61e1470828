/** A process that holds streams of changes open, and reads them. */

import { once } from 'node:events';
import { get } from 'node:http';

const [url, count] = process.argv.slice(2);
for (let i = 0; i < Number(count); i++) {
  const [response] = await once(get(`${url}/api/changes/stream`), 'response');
  if (response.statusCode !== 200) throw new Error(`A stream got ${response.statusCode}`);
  response.resume();
}
process.send?.('open');
