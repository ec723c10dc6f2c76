import { test as base, expect } from '@playwright/test';
import { type Redis, startRedis } from '../../services/redis.ts';
import { ADMIN_TOKEN, type Doorward, startDoorward } from '../../support/doorward.ts';
import { type Postgres, startPostgres } from '../../support/postgres.ts';
import { waitFor } from '../../support/wait.ts';
import { Load, type LoadSpec } from './load.ts';
import { startPooler } from './pgbouncer.ts';
import { Relay } from './relay.ts';

/** A limit that is never reached, but that every request counts towards. */
export const CONFIG = 'trusted_proxies = ["127.0.0.1"]\nrate_limit.per_minute = 100_000_000\n';

/** How nodes reach Postgres. With `relay`, the last node's way can be cut. */
type Way = 'direct' | 'pooler' | 'relay';

interface Ready {
  store: string;
  limits: string;
  audit: { rows: number };
}

/** Three nodes with one worker each, one Postgres with its default durability, and one Redis. */
export class Cluster {
  readonly nodes: Doorward[] = [];
  postgres!: Postgres;
  redis!: Redis;
  relay!: Relay;
  /** The headers of a caller whose key is good. */
  good: Record<string, string> = {};
  tenant = '';
  readonly #parts: { stop(): unknown }[] = [];

  async start(way: Way): Promise<void> {
    this.postgres = this.own(await startPostgres());
    this.redis = this.own(await startRedis());
    this.relay = this.own(await new Relay(this.postgres.port).start());
    const { port } = way === 'pooler' ? this.own(await startPooler(this.postgres)) : this.postgres;
    for (const through of [port, port, way === 'relay' ? this.relay.port : port]) {
      const env = { DATABASE_URL: `postgres://postgres@127.0.0.1:${through}/postgres`, REDIS_URL: this.redis.url };
      this.nodes.push(this.own(await startDoorward({ config: CONFIG, env, args: ['--workers', '1'] })));
    }
    this.tenant = (await this.nodes[0].admin.createTenant('Example')).id;
    this.good = { 'x-api-key': (await this.nodes[0].admin.createKey(this.tenant)).key };
    await this.untilAll('Redis to be in use', ({ limits }) => limits === 'shared');
  }

  /** Stops `part` when the test ends, before whatever was started earlier. */
  own<T extends { stop(): unknown }>(part: T): T {
    this.#parts.unshift(part);
    return part;
  }

  async stop(): Promise<void> {
    for (const part of this.#parts) await part.stop();
  }

  /** By default, the good caller's requests to every node. */
  load(spec: Partial<LoadSpec> = {}): Load {
    return this.own(new Load({ ports: this.nodes.map((node) => node.port), headers: this.good, ...spec }));
  }

  /** Waits for something that `/ready` says. */
  async untilAll(what: string, holds: (ready: Ready) => boolean, nodes = this.nodes): Promise<void> {
    for (const node of nodes) {
      await waitFor(what, async () => holds((await (await fetch(`${node.url}/ready`)).json()) as Ready), 120_000);
    }
  }

  /** Waits until every outcome is in Postgres. Loads must have stopped. */
  async settle(): Promise<void> {
    await this.untilAll('Postgres to be back', ({ store }) => store === 'connected');
    // Asking for the list makes a node collect the rows that it still holds in memory.
    for (const node of this.nodes) {
      await waitFor('the audit list', async () => (await node.admin.request('GET', '/audit?limit=1')).ok);
    }
    await this.untilAll('the spool to be replayed', ({ audit }) => audit.rows === 0);
  }

  async number(query: string): Promise<number> {
    return Number(await this.postgres.sql(query));
  }

  /** The audit log's sums, in the form of a load's `outcomes`, less the status. */
  async audited(): Promise<Record<string, number>> {
    await this.settle();
    const sums = `SELECT coalesce(code, 'allowed') AS code, sum(count) FROM doorward.audit_events
                  WHERE event ~ '^auth[.]|[.]auth_|^audit[.]gap' GROUP BY 1`;
    const json = await this.postgres.sql(`SELECT coalesce(json_object_agg(code, sum), '{}') FROM (${sums}) AS sums`);
    return JSON.parse(json) as Record<string, number>;
  }

  /** Checks that the audit log counts exactly the outcomes of these loads, and that it verifies. */
  async expectAudited(...loads: Load[]): Promise<void> {
    const sums: Record<string, number> = {};
    for (const [outcome, count] of loads.flatMap((load) => Object.entries(load.outcomes))) {
      const code = outcome.split(' ').at(1) ?? (outcome === '200' ? 'allowed' : outcome);
      sums[code] = (sums[code] ?? 0) + count;
    }
    expect(await this.audited()).toEqual(sums);
    await this.expectIntact();
  }

  async expectIntact(): Promise<void> {
    expect(await this.nodes[0].admin.call('POST', '/audit/verify', {})).toMatchObject({ intact: true, findings: [] });
  }
}

export async function metric(node: Doorward, name: string): Promise<number> {
  const response = await fetch(`${node.url}/metrics`, { headers: { authorization: `Bearer ${ADMIN_TOKEN}` } });
  return Number(new RegExp(`^${name} (.+)$`, 'm').exec(await response.text())?.[1]);
}

export const test = base.extend<{ way: Way; cluster: Cluster }>({
  way: ['direct', { option: true }],
  cluster: async ({ way }, use, info) => {
    const cluster = new Cluster();
    try {
      await cluster.start(way);
      await use(cluster);
      if (info.status !== info.expectedStatus) cluster.nodes.forEach((node) => console.log(node.logs().slice(-3000)));
    } finally {
      await cluster.stop();
    }
  },
});
