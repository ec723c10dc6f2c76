import { freePort, isListening } from '../support/ports.ts';
import { type Output, run } from '../support/process.ts';
import { removeFolder, scratchFolder } from '../support/scratch.ts';
import { Server } from '../support/server.ts';
import { nodeProgram, toolPath } from './tools.ts';

/**
 * Starts MCP's reference server, which serves `${url}/mcp`. Its `get-env` tool sees only PATH and
 * PORT. Do not call `gzip-file-as-resource`: it fetches an outside URL.
 */
export async function startMcpEverything(): Promise<Server> {
  const entry = toolPath('mcp', 'node_modules/.bin/mcp-server-everything');
  const port = await freePort();
  const args = ['--import', new URL('loopback-only.ts', import.meta.url).href, entry, 'streamableHttp'];
  return new Server({
    command: { program: nodeProgram(), args, env: { PORT: `${port}` } },
    port,
    folder: scratchFolder('mcp'),
    ready: () => isListening(port),
  }).start();
}

export interface Conformance extends Output {
  /** The names of the scenarios in which no check failed, and of the others. */
  passed: string[];
  failed: string[];
}

/** Runs the official conformance suite against an MCP endpoint. `args` are more of its flags. */
export async function runMcpConformance(endpoint: string, ...args: string[]): Promise<Conformance> {
  const entry = toolPath('mcp', 'node_modules/.bin/conformance');
  const cwd = scratchFolder('conformance');
  const output = await run({ program: nodeProgram(), args: [entry, 'server', '--url', endpoint, ...args], cwd });
  removeFolder(cwd);
  const scenarios = [...output.stdout.matchAll(/^\S+ (\S+): \d+ passed, (\d+) failed/gm)];
  return {
    ...output,
    passed: scenarios.filter(([, , failures]) => failures === '0').map(([, name]) => name),
    failed: scenarios.filter(([, , failures]) => failures !== '0').map(([, name]) => name),
  };
}
