// How much Doorward grows while 1 GiB passes each way. Run it through scripts/bench/stream-memory.
import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import http, { type IncomingMessage } from 'node:http';
import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { crc32 } from 'node:zlib';
import { startDoorward } from '../support/doorward.ts';
import { freePort, loopbackUrl } from '../support/ports.ts';

const BLOCK = randomBytes(1 << 20);
const BLOCKS = 1024;
const TARGET_MIB = 20;
const SIZED = { 'content-length': BLOCK.length * BLOCKS };

const body = () => Readable.from(Array<Buffer>(BLOCKS).fill(BLOCK));

/** The length and checksum. It reads nothing at first, so that the sender is the faster side. */
async function digest(stream: Readable): Promise<string> {
  await sleep(1000);
  let [length, sum] = [0, 0];
  for await (const chunk of stream as AsyncIterable<Buffer>) [length, sum] = [length + chunk.length, crc32(chunk, sum)];
  return `${length} ${sum}`;
}

const backend = http.createServer((request, response) => {
  if (request.method === 'POST') void digest(request).then((sum) => response.end(sum));
  else body().pipe(response.writeHead(200, request.url === '/sized' ? SIZED : {}));
});
const port = await freePort();
await once(backend.listen(port, '127.0.0.1'), 'listening');
const doorward = await startDoorward({ args: ['--upstream', loopbackUrl(port)] });

function mebibytes(field: 'VmRSS' | 'VmHWM'): number {
  const status = readFileSync(`/proc/${doorward.process.pid}/status`, 'utf8');
  return Number(new RegExp(`${field}:\\s+(\\d+)`).exec(status)?.[1]) / 1024;
}

try {
  const { key } = await doorward.admin.createKey((await doorward.admin.createTenant('Example')).id);
  const expected = await digest(body());
  const before = mebibytes('VmRSS');
  console.log(`Resident before any transfer: ${before.toFixed(1)} MiB`);

  for (const framing of ['sized', 'chunked']) {
    for (const isUpload of [true, false]) {
      const headers = { 'x-api-key': key, ...(isUpload && framing === 'sized' && SIZED) };
      const request = http.request(`${doorward.url}/${framing}`, { method: isUpload ? 'POST' : 'GET', headers });
      (isUpload ? body() : Readable.from([])).pipe(request);
      const [answer] = (await once(request, 'response')) as [IncomingMessage];
      assert.equal(await (isUpload ? text(answer) : digest(answer)), expected);
      console.log(`After a ${framing} 1 GiB ${isUpload ? 'upload' : 'download'}: peak ${mebibytes('VmHWM').toFixed(1)} MiB`);
    }
  }
  const growth = mebibytes('VmHWM') - before;
  console.log(`Growth: ${growth.toFixed(1)} MiB (target: under ${TARGET_MIB} MiB)`);
  process.exitCode = growth < TARGET_MIB ? 0 : 1;
} finally {
  await doorward.stop();
  backend.close().closeAllConnections();
}
