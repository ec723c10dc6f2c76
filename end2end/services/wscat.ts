import { Process } from '../support/process.ts';
import { nodeProgram, toolPath } from './tools.ts';

/** Starts wscat with these flags. It holds its connection until the server ends it, or `stop`. */
export function startWscat(...args: string[]): Process {
  return new Process({ program: nodeProgram(), args: [toolPath('end2end', 'node_modules/.bin/wscat'), ...args] });
}
