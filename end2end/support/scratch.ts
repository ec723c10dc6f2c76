import { chmodSync, mkdtempSync, rmSync } from 'node:fs';
import path from 'node:path';

/**
 * A new empty folder that the `postgres` user can pass through. It is under /tmp, as TMPDIR may be
 * private to root, or too long for a Unix socket's path.
 */
export function scratchFolder(name: string): string {
  const folder = mkdtempSync(path.join('/tmp', `doorward-${name}-`));
  chmodSync(folder, 0o755);
  return folder;
}

export function removeFolder(folder: string): void {
  rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
}
