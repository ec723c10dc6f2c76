import { freePort, isListening } from '../support/ports.ts';
import { findProgram } from '../support/programs.ts';
import { scratchFolder } from '../support/scratch.ts';
import { Server } from '../support/server.ts';

export class Redis extends Server {
  override get url(): string {
    return `redis://127.0.0.1:${this.port}`;
  }
}

/** Starts Redis or Valkey. It saves nothing, so it comes back empty from a restart. */
export async function startRedis(): Promise<Redis> {
  const program = findProgram('redis-server', 'valkey-server');
  const port = await freePort();
  return new Redis({
    command: { program, args: ['--bind', '127.0.0.1', '--port', `${port}`, '--save', ''] },
    port,
    folder: scratchFolder('redis'),
    ready: () => isListening(port),
  }).start();
}
