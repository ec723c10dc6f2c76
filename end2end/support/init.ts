import { readFileSync } from 'node:fs';
import path from 'node:path';
import { type Doorward, type DoorwardOptions, doorwardBinary, startDoorward } from './doorward.ts';
import { freePort } from './ports.ts';
import { runOk } from './process.ts';
import { removeFolder, scratchFolder } from './scratch.ts';

const MAX_CHANGED_LINES = 2;

export interface InitOptions extends Pick<DoorwardOptions, 'env' | 'port'> {
  upstream: string;
  /** More flags for `init`. */
  flags?: string[];
  /** Lines for the top level of the file. Each replaces the line with the same key, if there is one. */
  settings?: string[];
  /** The same, for the file's route. */
  route?: string[];
}

/** Starts Doorward as a new user would: with the file that `doorward init` writes, and at most two lines changed. */
export async function startFromInit({ upstream, flags = [], settings = [], route = [], env, port }: InitOptions): Promise<Doorward> {
  const changed = [...settings, ...route].flatMap((line) => line.split('\n'));
  if (changed.length > MAX_CHANGED_LINES) throw new Error(`An app must work with two changed lines, not:\n${changed.join('\n')}`);

  const adminPort = await freePort();
  const lines = await init(['--upstream', upstream, '--admin-listen', `127.0.0.1:${adminPort}`, ...flags], env);
  const firstTable = lines.findIndex((line) => line.startsWith('['));
  const lastTable = lines.lastIndexOf('[[routes]]');
  const config = [
    ...withLines(lines.slice(0, firstTable), settings),
    ...lines.slice(firstTable, lastTable),
    ...withLines(lines.slice(lastTable), route),
  ];
  return startDoorward({ config: `${config.join('\n')}\n`, adminPort, env, port });
}

async function init(flags: string[], env?: Record<string, string>): Promise<string[]> {
  const cwd = scratchFolder('init');
  try {
    await runOk({ program: doorwardBinary(), args: ['init', ...flags], cwd, env });
    return readFileSync(path.join(cwd, 'doorward.toml'), 'utf8').split('\n');
  } finally {
    removeFolder(cwd);
  }
}

function withLines(table: string[], lines: string[]): string[] {
  const keyOf = (line: string) => line.split('=')[0].trim();
  const replaced = lines.map(keyOf);
  return [...table.filter((line) => !replaced.includes(keyOf(line))), ...lines];
}
