import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { freePort, isListening } from '../support/ports.ts';
import { scratchFolder } from '../support/scratch.ts';
import { Server } from '../support/server.ts';
import { nodeProgram, toolPath } from './tools.ts';

/** Starts Vite's development server in a new folder that holds `files`. */
export async function startVite(files: Record<string, string>): Promise<Server> {
  const port = await freePort();
  const folder = scratchFolder('vite');
  for (const [name, content] of Object.entries(files)) writeFileSync(path.join(folder, name), content);
  const args = [toolPath('apps', 'node_modules/.bin/vite'), '--host', '127.0.0.1', '--port', `${port}`, '--strictPort'];
  return new Server({ command: { program: nodeProgram(), args }, port, folder, ready: () => isListening(port) }).start();
}
