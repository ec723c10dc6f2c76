import { once } from 'node:events';
import net from 'node:net';
import path from 'node:path';
import { expect, test } from '@playwright/test';
import { nodeProgram } from '../services/tools.ts';
import { startFromInit } from '../support/init.ts';
import { freePort, isListening } from '../support/ports.ts';
import { scratchFolder } from '../support/scratch.ts';
import { Server } from '../support/server.ts';
import { waitFor } from '../support/wait.ts';

const CALLERS = 12;
const MAX_REQUESTS = 100_000;

interface Call {
  method: string;
  target: string;
  status: number;
  /** The port of the replica that answered. */
  body: string;
  /** Whether the killed replica was already gone when the request was made. */
  afterKill: boolean;
}

const running: { stop(): unknown }[] = [];

test.afterEach(async () => {
  for (const part of running.splice(0).reverse()) await part.stop();
});

test('when one of three upstreams is killed under load, only POSTs already sent to it fail, and it is left out until it is back', async () => {
  const victim = await startReplica({ HOLD: '1' });
  const survivors = [await startReplica(), await startReplica()];
  const urls = [victim, ...survivors].map((replica) => replica.url);
  const doorward = await startFromInit({ upstream: victim.url, settings: [`upstream = ${JSON.stringify(urls)}`] });
  running.push(doorward);
  const tenant = await doorward.admin.createTenant('Example', { rate_limit_per_minute: MAX_REQUESTS });
  const headers = { 'x-api-key': (await doorward.admin.createKey(tenant.id)).key };

  let sent = 0;
  async function call(method: string, folder: string): Promise<Call> {
    const [target, afterKill] = [`/${folder}/${sent++}`, !victim.process.running];
    const response = await fetch(doorward.url + target, { method, headers, body: method === 'POST' ? 'order' : undefined });
    return { method, target, afterKill, status: response.status, body: await response.text() };
  }

  /** Repeats a request until the victim is the one that gets it, and so leaves it unanswered. */
  async function hold(method: string): Promise<{ answer: Promise<Call> }> {
    return waitFor(`the victim to get a ${method}`, async () => {
      let isAnswered = false;
      const answer = call(method, `hold/${method}`).finally(() => (isAnswered = true));
      await waitFor('the request to arrive', () => isAnswered || victim.logs().includes(`/hold/${method}/`));
      return !isAnswered && { answer };
    });
  }

  const calls: Call[] = [];
  let isStopped = false;
  const callers = Array.from({ length: CALLERS }, async (_, index) => {
    while (!isStopped && sent < MAX_REQUESTS) calls.push(await call(index % 2 ? 'POST' : 'GET', 'load'));
  });
  const load = {
    stop: async () => {
      isStopped = true;
      await Promise.all(callers);
    },
  };
  running.push(load);

  async function untilVictimServes(): Promise<void> {
    const start = calls.length;
    await waitFor('50 answers from the victim', () => calls.slice(start).filter(({ body }) => body === `${victim.port}`).length >= 50);
  }

  const [heldPost, heldGet] = [await hold('POST'), await hold('GET')];
  await untilVictimServes();
  const answeredBeforeKill = calls.length;
  await victim.kill();
  expect((await heldPost.answer).status).toBe(502);
  expect((await heldGet.answer).status).toBe(200);

  // A container's port forwarder goes on accepting connections. A POST that was sent there would be lost.
  const firstLines: string[] = [];
  const forwarder = net.createServer((socket) => {
    socket.on('error', () => undefined);
    socket.once('data', (data) => {
      firstLines.push(data.toString().split('\r\n')[0]);
      socket.destroy();
    });
  });
  running.push({ stop: () => forwarder.close() });
  await once(forwarder.listen(victim.port, '127.0.0.1'), 'listening');
  await waitFor('two probes', () => firstLines.length >= 2);
  await once(forwarder.close(), 'close');
  expect(new Set(firstLines)).toEqual(new Set(['OPTIONS * HTTP/1.1']));

  const firstRunLog = victim.logs();
  await victim.start();
  await untilVictimServes();
  await load.stop();

  // Its log cannot tell which requests were sent to it, since some were still unread in its sockets.
  // They are those that were under way when it died, and that no other replica got.
  const failed = calls.filter(({ status }) => status !== 200);
  const laterLog = [victim, ...survivors].map((replica) => replica.logs()).join('');
  for (const failure of failed) {
    expect(failure).toMatchObject({ method: 'POST', status: 502, afterKill: false });
    expect(calls.indexOf(failure)).toBeGreaterThanOrEqual(answeredBeforeKill);
    expect(laterLog).not.toContain(`${failure.target}\n`);
  }
  const posts = new Set([await heldPost.answer, ...calls].filter(({ method }) => method === 'POST').map(({ target }) => target));
  const delivered = (firstRunLog + laterLog).split('\n').filter((target) => posts.has(target));
  expect(new Set(delivered).size, 'no POST is delivered twice').toBe(delivered.length);
  console.log(`${failed.length} of ${calls.length} requests failed`);
});

async function startReplica(env: Record<string, string> = {}): Promise<Server> {
  const port = await freePort();
  const command = { program: nodeProgram(), args: [path.join(import.meta.dirname, '../services/replica.ts')], env: { PORT: `${port}`, ...env } };
  const replica = await new Server({ command, port, folder: scratchFolder('replica'), ready: () => isListening(port) }).start();
  running.push(replica);
  return replica;
}
