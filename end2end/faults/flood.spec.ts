import { once } from 'node:events';
import net from 'node:net';
import { expect } from '@playwright/test';
import { runOk } from '../support/process.ts';
import { waitFor } from '../support/wait.ts';
import { CONFIG, type Cluster, test } from './rig/cluster.ts';
import { FULL, count, figure, secondsSince, sized, spread } from './rig/figures.ts';
import { type Load, wrongKeys } from './rig/load.ts';

const MAX_MEMORY_MIB = 256;

/** What a stalled client sends before it stops. None of them reads. */
const STALLS = [
  '',
  'GET /api/me HTTP/1.1\r\nhost: local',
  'POST /api/me HTTP/1.1\r\nhost: localhost\r\ncontent-length: 1000000\r\n\r\nthe start',
  'GET /health HTTP/1.1\r\nhost: localhost\r\n\r\n'.repeat(20),
];

test('a flood of wrong keys from many addresses leaves memory bounded and good callers served', async ({ cluster }) => {
  const [requests, addresses] = sized([1_000_000, 100_000], [12_000, 1000]);
  // The flood takes longer than the default window, within which no address would guess ten times.
  cluster.nodes.forEach((node) => node.reload(`ip_block.window = "10m"\n${CONFIG}`));
  await waitFor('the reloads', () => cluster.nodes.every((node) => node.logs().includes('reloaded the settings')));
  const good = cluster.load({ connections: 1, pauseMs: 10 });
  const start = performance.now();
  const flood = cluster.load({ headers: wrongKeys(addresses), requests, connections: 64, tallyOnly: true });
  const memory = await memoryDuring(cluster, flood.done);
  const took = secondsSince(start);
  await good.stop();

  expect(good.outcomes).toEqual({ 200: good.sent });
  const { '401 invalid_api_key': unknown, '401 ip_blocked': blocked = 0 } = flood.outcomes;
  expect(unknown + blocked, JSON.stringify(flood.outcomes)).toBe(requests);
  await cluster.expectAudited(good, flood);
  // No node sees ten guesses of one address, so each block is owed to the shared count.
  const blocks = () => cluster.number('SELECT count(*) FROM doorward.blocks');
  await expect.poll(blocks).toBeGreaterThan(0);
  expect(await blocks()).toBeLessThanOrEqual(50_000);

  const rows = await cluster.number('SELECT count(*) FROM doorward.audit_events WHERE code IS NOT NULL');
  figure(
    `${count(requests)} wrong keys from ${count(addresses)} addresses`,
    `refused in ${took}; ${memory}; ${count(await blocks())} blocks, ${count(rows)} audit rows with exact counts; ${served(good)}`,
  );
});

test('stalled clients leave memory bounded and good callers served', async ({ cluster }) => {
  const [{ port }] = cluster.nodes;
  const good = cluster.load({ ports: [port], connections: 1, pauseMs: 10 });
  const sockets: net.Socket[] = [];
  cluster.own({ stop: () => sockets.forEach((socket) => socket.destroy()) });
  const stall = async () => {
    for (let index = 0; index < sized(8000, 400); index++) {
      const socket = net.connect(port, '127.0.0.1').on('error', () => undefined);
      sockets.push(socket);
      await once(socket.pause(), 'connect');
      socket.write(STALLS[index % STALLS.length]);
    }
    const before = good.sent;
    await waitFor('more good requests', () => good.sent > before + 200);
    const newcomer = await cluster.load({ ports: [port], requests: 20 }).done;
    expect(newcomer.outcomes).toEqual({ 200: 20 });
  };
  const memory = await memoryDuring(cluster, stall());
  expect((await good.stop()).outcomes).toEqual({ 200: good.sent });

  const unfinishedHeads = sockets.filter((_, index) => index % STALLS.length < 2).map((socket) => socket.resume());
  await waitFor('the node to hang up on them', () => unfinishedHeads.every((socket) => socket.readableEnded || socket.destroyed));
  figure(`${count(sockets.length)} stalled clients on one node`, `${memory}; ${served(good)}`);
});

/** Watches the resident memory of the largest node. */
async function memoryDuring(cluster: Cluster, work: Promise<unknown>): Promise<string> {
  const pids = cluster.nodes.map((node) => node.process.pid).join();
  const sample = async () => {
    const sizes = await runOk({ program: 'ps', args: ['-o', 'rss=', '-p', pids] });
    return Math.max(...sizes.trim().split(/\s+/).map(Number)) / 1024;
  };
  const samples = [await sample()];
  const timer = setInterval(() => void sample().then((size) => samples.push(size)), 500);
  await work.finally(() => clearInterval(timer));
  const most = Math.max(...samples, await sample());
  if (FULL) expect(most).toBeLessThan(MAX_MEMORY_MIB);
  return `memory of a node from ${count(samples[0])} to at most ${count(most)} MiB`;
}

function served(good: Load): string {
  return `all ${count(good.sent)} good requests served, ${spread(good.answers.map((it) => it.answeredAt - it.sentAt))}`;
}
