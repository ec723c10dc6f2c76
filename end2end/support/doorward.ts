import { existsSync, globSync, mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { AdminClient } from './admin.ts';
import { freePort, loopbackUrl } from './ports.ts';
import { postgresProgram, unprivilegedUser } from './postgres.ts';
import { type Output, run } from './process.ts';
import { ROOT } from './programs.ts';
import { scratchFolder } from './scratch.ts';
import { Server, type ServerSpec } from './server.ts';
import { answers } from './wait.ts';

export const ADMIN_TOKEN = 'test-admin-token-0123456789abcdef0123456789';
export const SECRET_KEY = 'test-secret-key-0123456789abcdef0123456789';

export interface DoorwardOptions {
  /** The text of the configuration file. */
  config?: string;
  /** Without `DATABASE_URL` here, Doorward starts its private Postgres. */
  env?: Record<string, string>;
  /** More flags for `serve`. */
  args?: string[];
  /** The port of `admin.listen`, if `config` sets it. */
  adminPort?: number;
  /** For a configuration that must name its own address: take one from `freePort`. */
  port?: number;
  /** Another build than the one under test. */
  program?: string;
}

/** A running `doorward serve`. */
export class Doorward extends Server {
  /** The environment of the next `start` or `cli`, which a test may change. */
  readonly env = (this.spec.command.env ??= {});
  readonly dataDir = layout(this.folder).dataDir;
  readonly configFile = layout(this.folder).configFile;
  readonly #adminUrl: string;

  constructor(spec: ServerSpec, adminUrl: string) {
    super(spec);
    this.#adminUrl = adminUrl;
  }

  get wsUrl(): string {
    return this.url.replace('http', 'ws');
  }

  get admin(): AdminClient {
    return new AdminClient(this.#adminUrl, this.env.ADMIN_TOKEN);
  }

  /** Rewrites the file of a node that was started with `config`, and sends SIGHUP. Does not wait. */
  reload(config: string): void {
    writeFileSync(this.configFile, config);
    this.process.signal('SIGHUP');
  }

  /** Runs another `doorward` command in this node's environment and working folder. */
  cli(...args: string[]): Promise<Output> {
    return run({ ...this.spec.command, args });
  }

  /** A killed Doorward leaves its private Postgres running. */
  protected override async cleanUp(): Promise<void> {
    for (const pidFile of globSync(path.join(this.dataDir, '**/postmaster.pid'))) {
      const args = ['stop', '-m', 'immediate', '-D', path.dirname(pidFile)];
      await run({ program: postgresProgram('pg_ctl'), args, cwd: this.folder, ...unprivilegedUser() });
    }
  }
}

/** Starts Doorward in an empty folder with a clean environment, and waits for `/ready`. */
export async function startDoorward(options: DoorwardOptions = {}): Promise<Doorward> {
  const program = options.program ?? doorwardBinary();
  const port = options.port ?? (await freePort());
  const folder = scratchFolder('node');
  const { cwd, dataDir, configFile } = layout(folder);
  mkdirSync(cwd);
  const args = ['serve', '--listen', `127.0.0.1:${port}`, '--data-dir', dataDir, ...(options.args ?? [])];
  if (options.config !== undefined) {
    writeFileSync(configFile, options.config);
    args.push('--config', configFile);
  }
  const adminUrl = loopbackUrl(options.adminPort ?? port);
  const spec = {
    command: { program, args, cwd, env: { ADMIN_TOKEN, SECRET_KEY, ...options.env } },
    port,
    folder,
    ready: () => answers(`${adminUrl}/ready`),
  };
  return new Doorward(spec, adminUrl).start();
}

/** `DOORWARD_BIN`, or else the debug build. */
export function doorwardBinary(): string {
  const { DOORWARD_BIN, CARGO_TARGET_DIR } = process.env;
  const binary = path.resolve(ROOT, DOORWARD_BIN || path.join(CARGO_TARGET_DIR || 'target', 'debug/doorward'));
  if (!existsSync(binary)) throw new Error(`${binary} does not exist. Build it, or set DOORWARD_BIN.`);
  return binary;
}

function layout(folder: string) {
  return {
    cwd: path.join(folder, 'work'),
    dataDir: path.join(folder, 'data'),
    configFile: path.join(folder, 'doorward.toml'),
  };
}
