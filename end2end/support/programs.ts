import { existsSync } from 'node:fs';
import path from 'node:path';

/** The repository's root. */
export const ROOT = path.resolve(import.meta.dirname, '../..');

/** The path of the first of `names` that is installed. */
export function locateProgram(...names: string[]): string | undefined {
  const folders = [...(process.env.PATH ?? '').split(path.delimiter), '/usr/sbin'];
  return names.flatMap((name) => folders.map((folder) => path.resolve(folder, name))).find((file) => existsSync(file));
}

/** Like `locateProgram`, but a missing program fails the test. */
export function findProgram(...names: string[]): string {
  const found = locateProgram(...names);
  if (!found) throw new Error(`${names.join(' or ')} is not on PATH. The make targets install what their tests need.`);
  return found;
}
