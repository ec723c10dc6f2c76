// What all measurements share: Postgres, the upstream, the load, and the checks on each result.
import assert from 'node:assert/strict';
import path from 'node:path';
import { ADMIN_TOKEN, type Doorward, doorwardBinary, startDoorward } from '../support/doorward.ts';
import { type Postgres, startPostgres } from '../support/postgres.ts';
import { runOk } from '../support/process.ts';
import { findProgram } from '../support/programs.ts';
import { removeFolder, scratchFolder } from '../support/scratch.ts';
import type { Server } from '../support/server.ts';
import { waitFor } from '../support/wait.ts';
import { AUDIENCE, Credentials, ISSUER, USERS } from './credentials.ts';
import { GATEWAY_CORE, LOAD_CORE, coresOf, cpuMicros, lowerPriority, memoryKiB, pinFamily } from './machine.ts';
import { startUpstream } from './peers.ts';

export const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 15);
const SECONDS = Number(process.env.BENCH_SECONDS ?? 1);
const CONNECTIONS = 64;

export interface Load {
  name: string;
  server: Server;
  path: string;
  /** A file of credentials, or for loads that send each only once, a file for each round. */
  credentials: string | string[];
  /** Where the server must be pinned, if not to the gateway's core. */
  cores?: string;
}

export interface Result {
  cpu: number;
  rate: number;
  p99: number;
  memory: number;
  /** Zero for all but Doorward. */
  postgresCpu: number;
}

/** For each load, its result in each round. */
export type Rounds = Map<string, Result[]>;

interface Account {
  database: string;
  answered: number;
  runs: number;
}

export class Rig {
  readonly credentials: Credentials;
  readonly upstream: Server;
  readonly #postgres: Postgres;
  readonly #folder: string;
  readonly #running = new Set<Server>();
  readonly #accounts = new Map<Server, Account>();
  /** How many requests each load has sent, so that a run goes on where the last one ended. */
  readonly #sent = new Map<Load, number>();
  #databases = 0;

  private constructor(folder: string, credentials: Credentials, upstream: Server, postgres: Postgres) {
    [this.#folder, this.credentials, this.upstream, this.#postgres] = [folder, credentials, upstream, postgres];
  }

  /** Postgres gives way to the load, as though it had its own machine. The spool holds its rows meanwhile. */
  static async start(): Promise<Rig> {
    const folder = scratchFolder('bench');
    const credentials = new Credentials(folder);
    const upstream = await startUpstream(credentials);
    const postgres = await startPostgres({ shared_buffers: '1GB', max_wal_size: '8GB', autovacuum: 'off' });
    for (const pid of [process.pid, upstream.process.pid, postgres.process.pid]) pinFamily(pid, LOAD_CORE);
    return new Rig(folder, credentials, upstream, postgres);
  }

  async add<S extends Server>(starting: Promise<S>): Promise<S> {
    const server = await starting;
    this.#running.add(server);
    pinFamily(server.process.pid, GATEWAY_CORE);
    return server;
  }

  /** On a new database, with a rate limit that is counted but never reached. */
  async doorward({ settings = '', routes = '', workers = 1, upstream = this.upstream.url, program = doorwardBinary() } = {}): Promise<Doorward> {
    const database = `bench_${++this.#databases}`;
    const usualRoutes = `
      { path = "/direct", builtin = "whoami", scopes = ["read"] },
      { path = "/echo", builtin = "echo" },
      { path = "/proxy/*", upstream = "${upstream}", scopes = ["read"] }`;
    const config = `rate_limit.per_minute = 100_000_000\n${settings}
      routes = [${routes || usualRoutes}]
      [providers.app]
      kind = "jwt"
      issuers = ["${ISSUER}"]
      audiences = ["${AUDIENCE}"]
      jwks_url = "${this.upstream.url}/jwks"`;
    const env = { DATABASE_URL: await this.#postgres.createDatabase(database) };
    const node = await this.add(startDoorward({ program, config, env, args: ['--workers', `${workers}`] }));
    this.#accounts.set(node, { database, answered: 0, runs: 0 });
    return node;
  }

  /** Imports `count` keys, a thousand to a tenant, and returns a file of up to 100,000 spread among them. */
  async keys(node: Doorward, count: number): Promise<string> {
    const key = (index: number) => `dw_bench${`${index}`.padStart(33, '0')}`;
    const rows = Array.from({ length: count }, (_, index) => `tenant-${Math.floor(index / 1000)},key,${key(index)},read`);
    const body = ['tenant,name,key,scopes', ...rows].join('\n');
    const response = await fetch(`${node.url}/admin/api/keys/import`, { method: 'POST', headers: { 'x-admin-token': ADMIN_TOKEN }, body });
    assert.equal(response.status, 201, await response.text());
    const status = async (bearer: string) => (await fetch(`${node.url}/direct`, { headers: { authorization: `Bearer ${bearer}` } })).status;
    assert.equal(await status(key(count)), 401);
    const used = Math.min(count, 100_000);
    // A prime step, so that neighbours in the file are not neighbours in memory.
    return this.credentials.file(Array.from({ length: used }, (_, index) => key((index * 7919) % count)));
  }

  /** Each gateway must answer 200 to a good token, and refuse every kind of bad one. */
  async checkRefusals(servers: Server[]): Promise<void> {
    for (const server of servers) {
      for (const route of ['/direct', '/proxy']) {
        const status = async (token: string) => {
          const response = await fetch(server.url + route, { headers: { authorization: `Bearer ${token}` } });
          await response.body?.cancel();
          return response.status;
        };
        for (const alg of ['RS256', 'ES256'] as const) assert.equal(await status(this.credentials.token(alg, 0)), 200);
        for (const token of this.credentials.badTokens()) assert.ok([401, 403].includes(await status(token)));
        const account = this.#accounts.get(server);
        if (account) account.answered += 2;
      }
    }
  }

  /** Interleaved rounds, after each token has been sent once. They are short, so that a round sees the machine at one speed. */
  async measure(loads: Load[]): Promise<Rounds> {
    for (const load of loads) {
      while (typeof load.credentials === 'string' && (this.#sent.get(load) ?? 0) < USERS) await this.run(load, load.credentials, 1);
    }
    const rounds = new Map(loads.map((load) => [load.name, [] as Result[]]));
    for (let round = 0; round < ROUNDS; round++) {
      for (const load of round % 2 ? [...loads].reverse() : loads) {
        const file = typeof load.credentials === 'string' ? load.credentials : load.credentials[round];
        rounds.get(load.name)?.push(await this.run(load, file, SECONDS));
      }
    }
    return rounds;
  }

  /** A run ends only when its audit rows are in Postgres and summed, so that their cost is counted. */
  async run(load: Load, file: string, seconds: number): Promise<Result> {
    const { pid } = load.server.process;
    const account = this.#accounts.get(load.server);
    assert.deepEqual([coresOf(pid), coresOf(this.#postgres.process.pid)], [load.cores ?? GATEWAY_CORE, LOAD_CORE]);
    lowerPriority(this.#postgres.process.pid);
    const before = [cpuMicros(pid), cpuMicros(this.#postgres.process.pid)];
    const script = path.join(import.meta.dirname, 'load.lua');
    const mode = typeof load.credentials === 'string' ? 'repeat' : 'once';
    const sent = this.#sent.get(load) ?? 0;
    const args = ['-t1', `-c${CONNECTIONS}`, `-d${seconds}s`, '-s', script, load.server.url + load.path, '--', file, mode, `${sent}`];
    const output = await runOk({ program: findProgram('wrk'), args });
    const wrk = JSON.parse(output.slice(output.indexOf('{'))) as Record<'requests' | 'micros' | 'p99' | 'errors', number>;
    assert.equal(wrk.errors, 0, `${load.name} answered with errors:\n${output}`);
    this.#sent.set(load, sent + wrk.requests);
    if (account) {
      account.answered += wrk.requests;
      account.runs += 1;
      await this.#settle(load.server, account);
    }
    return {
      cpu: (cpuMicros(pid) - before[0]) / wrk.requests,
      postgresCpu: account ? (cpuMicros(this.#postgres.process.pid) - before[1]) / wrk.requests : 0,
      rate: (wrk.requests / wrk.micros) * 1e6,
      p99: wrk.p99 / 1000,
      memory: memoryKiB(pid) / 1024,
    };
  }

  /** Stops what a measurement started, once each audit log is seen to hold every request. */
  async finish(): Promise<void> {
    for (const [server, { database, answered, runs }] of this.#accounts) {
      if (runs === 0) continue;
      const query = "SELECT sum(count) FROM doorward.audit_events WHERE event LIKE '%.auth_success'";
      const logged = Number(await this.#postgres.sql(query, database));
      const metrics = await (await fetch(`${server.url}/metrics`, { headers: { 'x-admin-token': ADMIN_TOKEN } })).text();
      const counted = [...metrics.matchAll(/result="success"} (\d+)/g)].reduce((sum, match) => sum + Number(match[1]), 0);
      assert.equal(logged, counted);
      // wrk does not count the answers that are on their way when its time is up.
      assert.ok(logged >= answered && logged <= answered + runs * CONNECTIONS, `${logged} logged, ${answered} answered`);
    }
    await this.#stopGateways();
  }

  async stop(): Promise<void> {
    await this.#stopGateways();
    await Promise.all([this.upstream.stop(), this.#postgres.stop()]);
    removeFolder(this.#folder);
  }

  async #settle(node: Server, { database }: Account): Promise<void> {
    const pending = `SELECT EXISTS (SELECT FROM doorward.audit_events WHERE id > (SELECT last_id FROM doorward.audit_rollup))`;
    const isSettled = async () => {
      // Listing keys writes out and sums whatever is waiting.
      await (node as Doorward).admin.call('GET', '/keys?limit=1');
      const { audit } = (await (await fetch(`${node.url}/ready`)).json()) as { audit: { rows: number } };
      return audit.rows === 0 && (await this.#postgres.sql(pending, database)) === 'f';
    };
    await waitFor('the audit log to catch up', isSettled, 300_000);
  }

  async #stopGateways(): Promise<void> {
    await Promise.all([...this.#running].map((server) => server.stop()));
    this.#running.clear();
    this.#accounts.clear();
  }
}
