import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from '@playwright/test';
import { waitFor } from '../support/wait.ts';
import { type Cluster, test } from './rig/cluster.ts';
import { FULL, count, figure, sized } from './rig/figures.ts';

const PER_MINUTE = 600;

test('a rate limit holds across nodes, and on each node alone once Redis is killed', async ({ cluster }) => {
  const steady = cluster.load({ pauseMs: 5 });
  const together = await exhaust(cluster);
  expect(together.served).toBeGreaterThanOrEqual(PER_MINUTE);
  expect(together.served).toBeLessThan(2 * together.allowance);

  await cluster.redis.kill();
  await cluster.untilAll('Redis to be missed', ({ limits }) => limits === 'disconnected');
  const alone = await exhaust(cluster);
  expect(alone.served).toBeGreaterThanOrEqual(3 * PER_MINUTE);
  expect(alone.served).toBeLessThanOrEqual(3 * alone.allowance);

  await cluster.redis.start();
  await cluster.untilAll('Redis to be in use again', ({ limits }) => limits === 'shared');
  expect((await steady.stop()).outcomes).toEqual({ 200: steady.sent });
  figure(
    `A limit of ${PER_MINUTE} a minute, asked for ${count(together.rate)} times a second on three nodes`,
    `${together.served} served where one counter would allow ${together.allowance}; with Redis killed, ${count(alone.served)}`,
  );
  if (FULL) expect(together.served).toBeLessThan(1.1 * together.allowance);
});

/** Asks all nodes for far more than a new tenant's limit. */
async function exhaust(cluster: Cluster) {
  const { admin } = cluster.nodes[0];
  const tenant = await admin.createTenant('Limited', { rate_limit_per_minute: PER_MINUTE });
  const headers = { 'x-api-key': (await admin.createKey(tenant.id)).key };
  const start = performance.now();
  const loads = cluster.nodes.map(({ port }) => cluster.load({ ports: [port], headers, pauseMs: 2 }));
  await sleep(sized(5000, 0));
  await waitFor('each node to refuse', () => loads.every(({ outcomes }) => outcomes['429 rate_limited'] > 100));
  await Promise.all(loads.map((load) => load.stop()));

  const seconds = (performance.now() - start) / 1000;
  return {
    served: loads.reduce((sum, load) => sum + (load.outcomes[200] ?? 0), 0),
    allowance: Math.floor(PER_MINUTE * (1 + seconds / 60)),
    rate: loads.reduce((sum, load) => sum + load.sent, 0) / seconds,
  };
}
