import { globSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from '@playwright/test';
import type { Doorward } from '../support/doorward.ts';
import { waitFor } from '../support/wait.ts';
import { type Cluster, test } from './rig/cluster.ts';
import { FULL, count, figure, sized } from './rig/figures.ts';

/** Creates tenants without pause, and remembers those that were acknowledged. */
class Changes {
  readonly acknowledged: string[] = [];
  readonly #done: Promise<unknown>;
  #running = true;

  constructor(nodes: Doorward[]) {
    this.#done = Promise.all(nodes.map((node) => this.#run(node)));
  }

  async stop(): Promise<void> {
    this.#running = false;
    await this.#done;
  }

  /** Waits for a few more, so that a kill falls among them. */
  async underWay(): Promise<void> {
    const before = this.acknowledged.length;
    await waitFor('admin changes', () => this.acknowledged.length > before + 20);
  }

  /** Each acknowledged tenant exists, and each tenant, acknowledged or not, has one audit row. */
  async expectKept(cluster: Cluster): Promise<void> {
    const tenants = await cluster.postgres.sql('SELECT id FROM doorward.tenants ORDER BY 1');
    const rows = "SELECT tenant_id FROM doorward.audit_events WHERE event = 'admin.tenant_created' ORDER BY 1";
    expect(this.acknowledged.filter((id) => !tenants.includes(id))).toEqual([]);
    expect(await cluster.postgres.sql(rows)).toBe(tenants);
  }

  async #run(node: Doorward): Promise<void> {
    while (this.#running) {
      const tenant = await node.admin.createTenant('Example').catch(() => undefined);
      if (tenant) this.acknowledged.push(tenant.id);
      await sleep(5);
    }
  }
}

test('kill -9 of a node loses only its last moment of request rows', async ({ cluster }) => {
  const changes = cluster.own(new Changes(cluster.nodes));
  const kills = [];
  for (let round = 0; round < sized(9, 2); round++) {
    const victim = cluster.nodes[round % 3];
    const load = cluster.load({ ports: [victim.port], connections: 4, pauseMs: 1 });
    await waitFor('traffic', () => load.sent > 1000);
    await changes.underWay();
    const at = performance.now();
    await victim.kill();
    kills.push({ at, served: (await load.stop()).answers.filter(({ outcome }) => outcome === '200') });
    await victim.start();
  }
  await changes.stop();
  await cluster.settle();

  const ids = (await cluster.postgres.sql('SELECT request_id FROM doorward.audit_events')).split('\n');
  const written = new Set(ids);
  expect(written.size).toBe(ids.length);
  const losses = kills.map(({ at, served }) => {
    const firstMissing = served.find(({ requestId }) => !written.has(requestId))?.answeredAt ?? Infinity;
    const afterGap = served.filter(({ sentAt, requestId }) => sentAt > firstMissing && written.has(requestId));
    expect(afterGap, 'rows are missing from the middle').toEqual([]);
    expect(written.has(served[0].requestId)).toBe(true);
    return Math.max(0, at - firstMissing);
  });
  await changes.expectKept(cluster);
  await cluster.expectIntact();
  figure(
    `\`kill -9\` of a node, ${kills.length} times`,
    `at most the last ${count(Math.max(...losses))} ms of request rows missing, none doubled; ` +
      `all ${count(changes.acknowledged.length)} acknowledged admin changes kept; chain intact`,
  );
  if (FULL) expect(Math.max(...losses)).toBeLessThan(100);
});

test('kill -9 of Postgres loses nothing', async ({ cluster }) => {
  const [changes, load] = [cluster.own(new Changes(cluster.nodes)), cluster.load({ pauseMs: 2 })];
  const kills = sized(3, 1);
  for (let round = 0; round < kills; round++) {
    await changes.underWay();
    await cluster.postgres.kill();
    await cluster.postgres.start();
  }
  await changes.underWay();
  await Promise.all([changes.stop(), load.stop()]);

  expect(load.outcomes).toEqual({ 200: load.sent });
  await cluster.expectAudited(load);
  await changes.expectKept(cluster);
  figure(
    `\`kill -9\` of Postgres, ${kills} times`,
    `all ${count(load.sent)} requests served and audited once; ` +
      `all ${count(changes.acknowledged.length)} acknowledged admin changes kept; chain intact`,
  );
});

for (const victim of ['the node', 'Postgres']) {
  test(`kill -9 of ${victim} in the middle of a replay loses and doubles nothing`, async ({ cluster }) => {
    const [node] = cluster.nodes;
    const files = () => globSync(`${node.dataDir}/spool/*/*.spool`).length;
    // Makes each batch linger in its commit, where the node cannot know whether it has landed.
    await cluster.postgres.sql(`
      CREATE FUNCTION linger() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN PERFORM pg_sleep(1); RETURN NULL; END';
      CREATE CONSTRAINT TRIGGER linger AFTER UPDATE ON doorward.audit_chain INITIALLY DEFERRED
        FOR EACH ROW EXECUTE FUNCTION linger()`);
    await cluster.postgres.halt();
    const load = await cluster.load({ ports: [node.port], connections: 8, requests: sized(50_000, 8000) }).done;
    await cluster.untilAll('the rows to be spooled', ({ audit }) => audit.rows === load.sent, [node]);
    const spooled = files();

    await cluster.postgres.start();
    const committing = "SELECT count(*) FROM pg_stat_activity WHERE wait_event = 'PgSleep'";
    await waitFor('a later batch to commit', async () => files() < spooled && (await cluster.number(committing)) > 0);
    const server = victim === 'Postgres' ? cluster.postgres : node;
    await server.kill();
    const left = files();
    expect(left).toBeGreaterThan(0);
    await server.start();
    await cluster.postgres.sql('DROP FUNCTION linger CASCADE');

    expect(load.outcomes).toEqual({ 200: load.sent });
    await cluster.expectAudited(load);
    figure(
      `\`kill -9\` of ${victim} while a replayed batch commits`,
      `${left} of ${spooled} spool files left; all ${count(load.sent)} rows written once; chain intact`,
    );
  });
}
