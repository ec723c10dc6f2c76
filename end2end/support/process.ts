import { type ChildProcess, spawn } from 'node:child_process';
import { waitFor } from './wait.ts';

const MAX_LOG_CHARS = 4_000_000;
const STOP_TIMEOUT_MS = 45_000;

export interface Command {
  program: string;
  args?: string[];
  cwd?: string;
  /** The whole environment, besides PATH: nothing else is inherited. */
  env?: Record<string, string>;
  uid?: number;
  gid?: number;
  /** What asks this program to end. Default: SIGTERM. */
  stopSignal?: NodeJS.Signals;
}

export interface Exit {
  code: number | null;
  signal: NodeJS.Signals | null;
}

export interface Output extends Exit {
  stdout: string;
  stderr: string;
}

// A test that fails before its clean-up must not leave servers behind.
const running = new Set<Process>();
process.on('exit', () => running.forEach((child) => child.signal(child.command.stopSignal ?? 'SIGTERM')));

/** A child process whose output is kept. Its standard input stays open, as wscat needs. */
export class Process {
  readonly command: Command;
  readonly exited: Promise<Output>;
  readonly #child: ChildProcess;
  readonly #output = { stdout: '', stderr: '', both: '' };

  constructor(command: Command) {
    const { program, args = [], cwd, env, uid, gid } = command;
    this.command = command;
    this.#child = spawn(program, args, { cwd, uid, gid, env: { PATH: process.env.PATH, ...env } });
    running.add(this);
    for (const stream of ['stdout', 'stderr'] as const) {
      this.#child[stream]?.setEncoding('utf8').on('data', (text: string) => this.#record(stream, text));
    }
    this.exited = new Promise((resolve) => {
      const finish = (code: number | null, signal: NodeJS.Signals | null) => {
        running.delete(this);
        resolve({ code, signal, stdout: this.#output.stdout, stderr: this.#output.stderr });
      };
      this.#child.on('error', (error) => this.#record('stderr', `${error.message}\n`));
      this.#child.on('close', finish);
      // An orphan, such as the Postgres of a killed Doorward, may hold the pipes open for ever.
      this.#child.on('exit', (code, signal) => setTimeout(finish, 1000, code, signal).unref());
    });
  }

  get pid(): number {
    if (this.#child.pid === undefined) throw new Error(`${this.command.program} did not start`);
    return this.#child.pid;
  }

  get running(): boolean {
    return running.has(this);
  }

  /** Standard output and error so far, interleaved. */
  logs(): string {
    return this.#output.both;
  }

  signal(signal: NodeJS.Signals): void {
    this.#child.kill(signal);
  }

  /** Asks the process to end, kills it if it does not, and waits until it is gone. */
  async stop(): Promise<Exit> {
    this.signal(this.command.stopSignal ?? 'SIGTERM');
    // A process that a test froze would never see the first signal.
    this.signal('SIGCONT');
    const { code, signal } = await this.finished(STOP_TIMEOUT_MS);
    return { code, signal };
  }

  /** `kill -9`, and waits until the process is gone. */
  async kill(): Promise<void> {
    this.signal('SIGKILL');
    await this.exited;
  }

  /** Waits for the process to end by itself, and kills it after `timeoutMs`. */
  async finished(timeoutMs: number): Promise<Output> {
    const timer = setTimeout(() => this.signal('SIGKILL'), timeoutMs);
    const output = await this.exited;
    clearTimeout(timer);
    return output;
  }

  #record(stream: 'stdout' | 'stderr', text: string): void {
    for (const log of [stream, 'both'] as const) {
      const grown = this.#output[log] + text;
      this.#output[log] = grown.length > MAX_LOG_CHARS ? grown.slice(-MAX_LOG_CHARS / 2) : grown;
    }
  }
}

/** Starts a server and waits until `ready`. If that never comes, the error holds the server's log. */
export async function startProcess(
  command: Command,
  ready: (child: Process) => boolean | Promise<boolean>,
): Promise<Process> {
  const child = new Process(command);
  const probe = () => {
    if (!child.running) throw new Error('It exited');
    return ready(child);
  };
  try {
    await waitFor('it to be ready', probe, 120_000);
    return child;
  } catch (cause) {
    await child.stop();
    throw new Error(`${command.program} did not start:\n${child.logs().slice(-8000)}`, { cause });
  }
}

/** Runs a command to its end, whatever its exit code. */
export function run(command: Command, timeoutMs = 150_000): Promise<Output> {
  return new Process(command).finished(timeoutMs);
}

/** Runs a command that must succeed, and returns its standard output. */
export async function runOk(command: Command, timeoutMs?: number): Promise<string> {
  const { code, signal, stdout, stderr } = await run(command, timeoutMs);
  if (code !== 0) throw new Error(`${command.program} ended with ${signal ?? code}:\n${stdout}${stderr}`);
  return stdout;
}
