import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from '@playwright/test';
import { waitFor } from '../support/wait.ts';
import { CONFIG, test } from './rig/cluster.ts';
import { FULL, count, figure, secondsSince, sized, spread } from './rig/figures.ts';
import { Caller, wrongKeys } from './rig/load.ts';

test('with Postgres stopped, known keys work, unknown ones get 503, and all is audited', async ({ cluster }) => {
  const seconds = sized(30, 3);
  const good = cluster.load({ pauseMs: 5 });
  await waitFor('traffic', () => good.sent > 100);
  await cluster.postgres.halt();
  const unknown = cluster.load({ headers: wrongKeys(5), pauseMs: 10 });
  await sleep(seconds * 1000);
  await unknown.stop();
  await cluster.postgres.start();
  const back = performance.now();
  // Traffic goes on, so there is always a last batch on its way.
  await cluster.untilAll('the replay', ({ store, audit }) => store === 'connected' && audit.rows < 300);
  const replay = secondsSince(back);
  await good.stop();

  expect(good.outcomes).toEqual({ 200: good.sent });
  expect(unknown.outcomes).toEqual({ '503 store_unavailable': unknown.sent });
  expect(unknown.sent).toBeGreaterThan(200);
  await cluster.expectAudited(good, unknown);
  for (const node of cluster.nodes) expect(await node.admin.list('/blocks')).toEqual([]);
  figure(
    `Postgres stopped for ${seconds} s`,
    `all ${count(good.sent)} requests with a known key served, all ${count(unknown.sent)} with unknown ones 503, ` +
      `no block; audit counts exact, spools replayed ${replay} after its return`,
  );
});

test.describe('a node that is cut off', () => {
  test.use({ way: 'relay' });

  for (const cut of ['reset', 'silent'] as const) {
    test(`refuses on its return what was revoked meanwhile (${cut})`, async ({ cluster }) => {
      const [{ admin }, , far] = cluster.nodes;
      const [load, caller] = [cluster.load({ pauseMs: 5 }), new Caller(far.port)];
      const delays = [];
      // Uneven lengths, so that the return falls at different points of the node's retries.
      for (const length of sized([0, 130, 370, 810, 1240, 2050, 2690, 4420], [0, 2690])) {
        const key = await admin.createKey(cluster.tenant);
        const headers = { 'x-api-key': key.key };
        await caller.until('200', headers);
        cluster.relay.cut(cut);
        await admin.revokeKey(key.id);
        await sleep(length);
        expect((await caller.ask(headers)).outcome).toBe('200');

        cluster.relay.restore();
        const back = performance.now();
        delays.push((await caller.until('401 invalid_api_key', headers)) - back);
      }
      caller.close();
      expect((await load.stop()).outcomes).toEqual({ 200: load.sent });
      figure(`Return of a node that was cut off (${cut}) to its refusing a key revoked meanwhile`, `${spread(delays)} (${delays.length} cuts)`);
      if (FULL) expect(Math.max(...delays)).toBeLessThan(1000);
    });
  }

  test('fails closed past max_stale, and opens again on its return', async ({ cluster }) => {
    const [near, , far] = cluster.nodes;
    far.reload(`max_stale = "3s"\n${CONFIG}`);
    await waitFor('the reload', () => far.logs().includes('reloaded the settings'));
    const [load, caller] = [cluster.load({ ports: [near.port], pauseMs: 5 }), new Caller(far.port)];
    await caller.until('200', cluster.good);

    cluster.relay.cut('silent');
    const start = performance.now();
    const closedAfter = (await caller.until('503 store_unavailable', cluster.good)) - start;
    expect((await fetch(`${far.url}/ready`)).status).toBe(503);
    cluster.relay.restore();
    await caller.until('200', cluster.good);
    caller.close();

    expect((await load.stop()).outcomes).toEqual({ 200: load.sent });
    figure('Cut to failing closed, with `max_stale = "3s"`', `${count(closedAfter)} ms`);
    if (FULL) expect(closedAfter).toBeLessThan(3100);
  });
});
