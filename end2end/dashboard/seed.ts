import { createHash } from 'node:crypto';
import path from 'node:path';
import type { Doorward } from '../support/doorward.ts';
import { postgresProgram } from '../support/postgres.ts';
import { runOk } from '../support/process.ts';

export type Sizes = Record<'tenants' | 'keys' | 'users' | 'blocks' | 'events', number>;

/** Fills the database of a gateway that has served no request yet with made-up history. */
export async function seed(doorward: Doorward, sizes: Sizes): Promise<void> {
  // Its own first row moves the gateway's sums past the ids of the history, which brings its own.
  await doorward.admin.call('DELETE', `/tenants/${(await doorward.admin.createTenant('Placeholder')).id}`);
  const variables = Object.entries({ ...sizes, ON_ERROR_STOP: 1 }).flatMap(([name, value]) => ['-v', `${name}=${value}`]);
  const psql = (...args: string[]) =>
    runOk({ program: postgresProgram('psql'), args: ['-Xq', ...variables, ...args, doorward.env.DATABASE_URL] }, 3_600_000);
  await psql('-c', 'UPDATE doorward.audit_rollup SET last_id = (SELECT max(id) FROM doorward.audit_events)');
  await psql('-f', path.join(import.meta.dirname, 'seed.sql'));
}

/** The id of a seeded row. The lower its number, the more traffic a key or tenant has. */
export function seededId(kind: 'tenant' | 'key' | 'user' | 'request', number: number): string {
  const hex = createHash('md5').update(`${kind}${number}`).digest('hex');
  return hex.replace(/(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
}
