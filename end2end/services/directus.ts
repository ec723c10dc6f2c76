import { randomBytes } from 'node:crypto';
import { mkdirSync } from 'node:fs';
import path from 'node:path';
import { freePort, loopbackUrl } from '../support/ports.ts';
import { type Postgres, startPostgres } from '../support/postgres.ts';
import { runOk } from '../support/process.ts';
import { removeFolder, scratchFolder } from '../support/scratch.ts';
import { Server, type ServerSpec } from '../support/server.ts';
import { answers } from '../support/wait.ts';
import { nodeProgram, toolPath } from './tools.ts';

/** The first user. `token` is a static bearer token, for creating users and roles. */
export const DIRECTUS_ADMIN = { email: 'admin@example.com', password: 'admin-password', token: 'test-directus-admin' };

/** Directus, on a Postgres of its own. */
export class Directus extends Server {
  readonly #postgres: Postgres;

  constructor(spec: ServerSpec, postgres: Postgres) {
    super(spec);
    this.#postgres = postgres;
  }

  protected override cleanUp(): Promise<void> {
    return this.#postgres.stop();
  }
}

/** Starts a new Directus. `env` adds to its settings, or overrides them. */
export async function startDirectus(options: { env?: Record<string, string> } = {}): Promise<Directus> {
  // The `directus` command is this entry point plus an update check over the network.
  const entry = toolPath('directus', 'node_modules/@directus/api/dist/cli/run.js');
  const program = nodeProgram();
  const port = await freePort();
  const postgres = await startPostgres({ fsync: 'off' });
  const folder = scratchFolder('directus');
  const env = { ...settings(port, postgres), ...options.env };
  try {
    for (const name of ['uploads', 'extensions']) mkdirSync(path.join(folder, name));
    await runOk({ program, args: [entry, 'bootstrap'], cwd: folder, env });
  } catch (error) {
    await postgres.stop();
    removeFolder(folder);
    throw error;
  }
  const ready = () => answers(`${loopbackUrl(port)}/server/ping`);
  return new Directus({ command: { program, args: [entry, 'start'], env }, port, folder, ready }, postgres).start();
}

function settings(port: number, postgres: Postgres): Record<string, string> {
  return {
    HOST: '127.0.0.1',
    PORT: `${port}`,
    PUBLIC_URL: loopbackUrl(port),
    DB_CLIENT: 'pg',
    DB_CONNECTION_STRING: postgres.url,
    SECRET: `secret-${randomBytes(16).toString('hex')}`,
    ADMIN_EMAIL: DIRECTUS_ADMIN.email,
    ADMIN_PASSWORD: DIRECTUS_ADMIN.password,
    ADMIN_TOKEN: DIRECTUS_ADMIN.token,
    TELEMETRY: 'false',
    AI_ENABLED: 'false',
    SERVE_APP: 'false',
    // It would answer 503 whenever the machine is busy.
    PRESSURE_LIMITER_ENABLED: 'false',
  };
}
