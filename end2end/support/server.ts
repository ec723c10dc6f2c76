import { type Command, type Exit, type Process, startProcess } from './process.ts';
import { loopbackUrl } from './ports.ts';
import { removeFolder } from './scratch.ts';

export interface ServerSpec {
  command: Command;
  port: number;
  /** A scratch folder that the server owns: `stop` removes it. */
  folder: string;
  ready: (child: Process) => boolean | Promise<boolean>;
}

/** A server on a loopback port, which can go down and come back with the same port and data. */
export class Server {
  readonly port: number;
  readonly folder: string;
  protected readonly spec: ServerSpec;
  #process?: Process;

  constructor(spec: ServerSpec) {
    this.spec = spec;
    this.port = spec.port;
    this.folder = spec.folder;
  }

  get url(): string {
    return loopbackUrl(this.port);
  }

  /** The latest run's process, for its pid and for signals. */
  get process(): Process {
    if (!this.#process) throw new Error(`${this.spec.command.program} was never started`);
    return this.#process;
  }

  /** The latest run's output. */
  logs(): string {
    return this.process.logs();
  }

  /** Starts the server, also after `halt` or `kill`, and waits until it is ready. */
  async start(): Promise<this> {
    if (this.#process?.running) throw new Error(`${this.spec.command.program} is already running`);
    const first = !this.#process;
    try {
      this.#process = await startProcess({ cwd: this.folder, ...this.spec.command }, this.spec.ready);
    } catch (error) {
      // The caller never gets hold of a server whose first start fails, and so cannot clean up.
      if (first) await this.stop();
      throw error;
    }
    return this;
  }

  /** Shuts down gracefully and keeps the data. */
  halt(): Promise<Exit> {
    return this.process.stop();
  }

  /** `kill -9`, keeping the data. */
  kill(): Promise<void> {
    return this.process.kill();
  }

  /** Shuts down for good and removes the data. Safe in any state. */
  async stop(): Promise<void> {
    await this.#process?.stop();
    await this.cleanUp();
    removeFolder(this.folder);
  }

  /** Ends whatever else belongs to this server, before its folder goes. */
  protected cleanUp(): Promise<void> {
    return Promise.resolve();
  }
}
