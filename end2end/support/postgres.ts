import { execFileSync } from 'node:child_process';
import { chownSync, globSync, realpathSync } from 'node:fs';
import path from 'node:path';
import { freePort } from './ports.ts';
import { run, runOk } from './process.ts';
import { findProgram } from './programs.ts';
import { removeFolder, scratchFolder } from './scratch.ts';
import { Server } from './server.ts';

/** A throwaway cluster on loopback TCP, which trusts its superuser `postgres`. */
export class Postgres extends Server {
  override get url(): string {
    return this.databaseUrl('postgres');
  }

  databaseUrl(database: string): string {
    return `postgres://postgres@127.0.0.1:${this.port}/${database}`;
  }

  /** Creates a database and returns its URL. */
  async createDatabase(name: string): Promise<string> {
    await this.sql(`CREATE DATABASE "${name}"`);
    return this.databaseUrl(name);
  }

  /** Runs SQL and returns its rows, one a line, with `|` between the columns. */
  async sql(statement: string, database = 'postgres'): Promise<string> {
    const args = ['-XAtq', '-v', 'ON_ERROR_STOP=1', '-c', statement, this.databaseUrl(database)];
    return (await runOk({ program: postgresProgram('psql'), args })).trimEnd();
  }

  /** `kill -9` of the postmaster and of every backend. */
  override async kill(): Promise<void> {
    // Frozen first, so that it forks nothing while its children are listed.
    this.process.signal('SIGSTOP');
    const table = await runOk({ program: 'ps', args: ['-A', '-o', 'pid=', '-o', 'ppid='] });
    for (const [, pid, parent] of table.matchAll(/(\d+) +(\d+)/g)) {
      if (Number(parent) === this.process.pid) process.kill(Number(pid), 'SIGKILL');
    }
    await super.kill();
  }
}

/** Starts a new cluster. `settings` are Postgres's own, such as `{ fsync: 'off' }`. */
export async function startPostgres(settings: Record<string, string> = {}): Promise<Postgres> {
  const port = await freePort();
  const folder = scratchFolder('postgres');
  const owner = unprivilegedUser();
  if (owner) chownSync(folder, owner.uid, owner.gid);
  const common = { ...owner, cwd: folder, env: { LC_ALL: 'C' } };
  try {
    const args = ['-D', 'data', '-U', 'postgres', '-A', 'trust', '-E', 'UTF8', '--no-sync'];
    await runOk({ ...common, program: postgresProgram('initdb'), args });
  } catch (error) {
    removeFolder(folder);
    throw error;
  }

  const all = { port, listen_addresses: '127.0.0.1', unix_socket_directories: '', ...settings };
  const args = ['-D', 'data', ...Object.entries(all).flatMap(([name, value]) => ['-c', `${name}=${value}`])];
  const probe = { program: postgresProgram('pg_isready'), args: ['-h', '127.0.0.1', '-p', `${port}`, '-U', 'postgres'] };
  return new Postgres({
    // SIGTERM would wait for every client to leave.
    command: { ...common, program: postgresProgram('postgres'), args, stopSignal: 'SIGINT' },
    port,
    folder,
    ready: async () => (await run(probe)).code === 0,
  }).start();
}

/** The path of one of Postgres's programs, from the newest version installed. */
export function postgresProgram(name: string): string {
  const packaged = globSync(['/usr/lib/postgresql/*/bin/initdb', '/usr/pgsql-*/bin/initdb']);
  const newest = packaged.sort((a, b) => a.localeCompare(b, 'en', { numeric: true })).at(-1);
  return path.join(path.dirname(newest ?? realpathSync(findProgram('initdb'))), name);
}

/** Whom to run a program as that refuses root; undefined for an ordinary user. */
export function unprivilegedUser(): { uid: number; gid: number } | undefined {
  if (process.getuid?.() !== 0) return undefined;
  const id = (flag: string) => Number(execFileSync('id', [flag, 'postgres'], { encoding: 'utf8' }));
  return { uid: id('-u'), gid: id('-g') };
}
