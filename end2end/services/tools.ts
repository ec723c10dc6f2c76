import { execFileSync } from 'node:child_process';
import path from 'node:path';
import { ROOT } from '../support/programs.ts';

type Tool = 'node' | 'end2end' | 'directus' | 'workos' | 'mcp' | 'envoy' | 'apps' | 'python';

const folders = new Map<Tool, string>();

/** A path inside one of the tools pinned in `packages/`, which is installed first if need be. */
export function toolPath(tool: Tool, ...inside: string[]): string {
  const folder =
    folders.get(tool) ?? execFileSync(path.join(ROOT, 'scripts/install'), [tool], { encoding: 'utf8' }).trim();
  folders.set(tool, folder);
  return path.join(folder, ...inside);
}

/** The pinned Node, which Directus's native module was compiled for. */
export function nodeProgram(): string {
  return toolPath('node', 'node_modules/.bin/node');
}
