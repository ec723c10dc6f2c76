import path from 'node:path';
import { expect } from '@playwright/test';
import { startDoorward } from '../support/doorward.ts';
import { postgresProgram } from '../support/postgres.ts';
import { runOk } from '../support/process.ts';
import { test } from './rig/cluster.ts';

test('a dump that is taken under load restores to a working node with an intact chain', async ({ cluster }) => {
  const { postgres } = cluster;
  const [load, file] = [cluster.load({ pauseMs: 5 }), path.join(postgres.folder, 'doorward.dump')];
  await expect.poll(() => cluster.number('SELECT count(*) FROM doorward.audit_events')).toBeGreaterThan(100);
  const dump = ['--schema=doorward', '--format=custom', `--file=${file}`, postgres.url];
  await runOk({ program: postgresProgram('pg_dump'), args: dump });
  expect((await load.stop()).outcomes).toEqual({ 200: load.sent });

  const url = await postgres.createDatabase('restored');
  const restore = ['--no-owner', '--single-transaction', `--dbname=${url}`, file];
  await runOk({ program: postgresProgram('pg_restore'), args: restore });
  const node = cluster.own(await startDoorward({ env: { DATABASE_URL: url } }));
  const status = async () => (await fetch(`${node.url}/api/me`, { headers: cluster.good })).status;

  expect(await status()).toBe(200);
  await node.admin.call('DELETE', `/tenants/${cluster.tenant}`);
  expect(await status()).toBe(401);
  expect(await node.admin.call('POST', '/audit/verify', {})).toMatchObject({ intact: true });
});
