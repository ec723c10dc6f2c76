import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { freePort, loopbackUrl } from '../support/ports.ts';
import { scratchFolder } from '../support/scratch.ts';
import { Server } from '../support/server.ts';
import { answers } from '../support/wait.ts';
import { nodeProgram, toolPath } from './tools.ts';

export const WORKOS_API_KEY = 'sk_test_default';
export const WORKOS_USER = {
  email: 'alice@example.com',
  password: 'test-password-1',
  first_name: 'Alice',
  email_verified: true,
};

export interface WorkosOptions {
  /** The emulator's seed: `users` (default: `WORKOS_USER`), `webhookEndpoints`, `resourceIndicators`... */
  seed?: Record<string, unknown>;
  /** Shows a sign-in form instead of redirecting straight back. */
  interactive?: boolean;
}

/** Starts the official WorkOS emulator. Its `url` is also the base of its issuers. */
export async function startWorkos(options: WorkosOptions = {}): Promise<Server> {
  const entry = toolPath('workos', 'node_modules/.bin/workos-emulate');
  const port = await freePort();
  const url = loopbackUrl(port);
  const folder = scratchFolder('workos');
  writeFileSync(path.join(folder, 'seed.json'), JSON.stringify({ users: [WORKOS_USER], ...options.seed }));
  const args = [entry, '--host', '127.0.0.1', '--port', `${port}`, '--issuer', url, '--seed', 'seed.json', '--json'];
  if (options.interactive) args.push('--interactive');
  return new Server({
    command: { program: nodeProgram(), args, env: { NO_UPDATE_NOTIFIER: '1' } },
    port,
    folder,
    ready: () => answers(`${url}/health`),
  }).start();
}
