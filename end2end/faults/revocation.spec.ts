import { once } from 'node:events';
import { expect } from '@playwright/test';
import WebSocket from 'ws';
import type { Doorward } from '../support/doorward.ts';
import { type Cluster, metric, test } from './rig/cluster.ts';
import { FULL, count, figure, percentile, sized, spread } from './rig/figures.ts';
import { Caller } from './rig/load.ts';

for (const way of ['direct', 'pooler'] as const) {
  test.describe(way === 'direct' ? 'with LISTEN' : 'behind PgBouncer in transaction mode', () => {
    test.use({ way });

    test('a revoked key is refused, and its sockets closed, on all nodes', async ({ cluster }) => {
      for (const node of cluster.nodes) {
        await expect.poll(() => metric(node, 'doorward_change_feed_polling')).toBe(way === 'pooler' ? 1 : 0);
      }
      const [load, start] = [cluster.load({ pauseMs: 5 }), performance.now()];
      const delays = [];
      for (let round = 0; round < sized(300, 9); round++) delays.push(await revoke(cluster, cluster.nodes[round % 3]));
      await load.stop();
      const rate = count((1000 * load.sent) / (performance.now() - start));

      expect(load.outcomes).toEqual({ 200: load.sent });
      await cluster.settle();
      await cluster.expectIntact();
      const how = way === 'direct' ? '`LISTEN`' : 'polling through PgBouncer';
      figure(`Revoking call to refusal and socket close on all nodes, ${how}`, `${spread(delays)} (${delays.length} keys, under ${rate} requests/s)`);
      if (FULL) expect(percentile(delays, 0.99)).toBeLessThan(100);
    });
  });
}

/** The time from sending the call until the last node has refused the key and closed its socket. */
async function revoke(cluster: Cluster, taker: Doorward): Promise<number> {
  const key = await taker.admin.createKey(cluster.tenant);
  const headers = { 'x-api-key': key.key };
  const sockets = cluster.nodes.map((node) => new WebSocket(`${node.wsUrl}/ws`, { headers }));
  const callers = cluster.nodes.map((node) => new Caller(node.port));
  await Promise.all(sockets.map((socket) => once(socket, 'message')));

  const closings = sockets.map(async (socket) => {
    const [code] = (await once(socket, 'close')) as [number];
    const at = performance.now();
    expect(code).toBe(4401);
    return at;
  });
  const start = performance.now();
  const call = taker.admin.revokeKey(key.id);
  const refusals = callers.map((caller) => caller.until('401 invalid_api_key', headers));
  const [, ...times] = await Promise.all([call, ...closings, ...refusals]);
  callers.forEach((caller) => caller.close());
  return Math.max(...times) - start;
}
