// Times every dashboard page and filter on a large database. Run it with scripts/bench/dashboard.
import os from 'node:os';
import { ADMIN_TOKEN, type Doorward, startDoorward } from '../support/doorward.ts';
import { startPostgres } from '../support/postgres.ts';
import { seed, seededId } from './seed.ts';

const SIZES = { tenants: 10_000, keys: 100_000, users: 50_000, blocks: 5000, events: 5_000_000 };
const RUNS = 11;
const TARGET_MS = 200;

const [busyTenant, quietTenant] = [0, 9999].map((number) => seededId('tenant', number));
const [busyKey, quietKey] = [0, 89_999].map((number) => seededId('key', number));
const user = seededId('user', 0);
const request = seededId('request', 1_000_000);
const daysAgo = (days: number) => new Date(Date.now() - days * 86_400_000).toISOString();
const each = (base: string, ...endings: string[]) => endings.map((ending) => base + ending);

/** Each filter is tried with a common value, a rare one and one that matches nothing. */
const GROUPS: Record<string, string[]> = {
  Overview: each('?range=', '1h', '24h', '30d'),
  'Tenants: list and search': each('/tenants', '', '?q=shop', '?q=9999', '?q=nothing', `?q=${quietTenant}`),
  'One tenant': [
    ...each(`/tenants/${busyTenant}`, '?range=1h', '', '?range=30d', '/edit', '/suspend', '/delete', '/keys/new'),
    `/tenants/${quietTenant}`,
  ],
  'Keys: list and states': [
    ...each('/keys', '', `?tenant_id=${busyTenant}`, '/new'),
    ...each('/keys?state=', 'active', 'expiring', 'unused', 'expired', 'revoked'),
  ],
  'Keys: search': each('/keys?q=', 'billing', 'dw_cfcd208', 'nothing', 'nothing&state=unused', quietKey),
  'One key': [...each(`/keys/${busyKey}`, '', '?range=30d', '/rotate', '/revoke'), `/keys/${quietKey}`],
  Users: each('/users', '', '?q=user-49999@', '?q=nothing', ...each(`/${user}`, '', '/suspend', '/sign-out')),
  'Audit log: one filter': [
    '/audit',
    ...each('/audit?outcome=', 'allowed', 'denied'),
    ...each('/audit?event=', 'api_key.auth_success', 'auth.denied', 'session.auth_failure', 'admin.*'),
    ...each('/audit?code=', 'rate_limited', 'no_route'),
    ...each('/audit?tenant_id=', busyTenant, quietTenant, user),
    ...each('/audit?key_id=', busyKey, quietKey, user),
    ...each('/audit?user_id=', 'user-0', 'user-49999', 'nobody'),
    ...each('/audit?provider=', 'app', 'nothing'),
    ...each('/audit?ip=', '198.19.0.1', '198.19.200.1', '192.0.2.1'),
    `/audit?request_id=${request}`,
    `/audit?from=${daysAgo(21)}&to=${daysAgo(20)}`,
    `/audit?cursor=${Date.parse(daysAgo(25)) * 1000}_1`,
  ],
  'Audit log: address range': each('/audit?ip=', '198.19.0.0/16', '198.19.200.0/24', '192.0.2.0/24'),
  'Audit log: combined filters': each(
    '/audit?',
    `outcome=denied&tenant_id=${busyTenant}&from=${daysAgo(30)}`,
    `outcome=allowed&key_id=${quietKey}`,
    'outcome=denied&ip=198.19.200.1',
    'outcome=allowed&code=invalid_api_key',
    `event=jwt.auth_success&tenant_id=${busyTenant}`,
    `event=api_key.auth_success&user_id=user-0`,
  ),
  'Other pages': ['/blocks', '/blocks/new', '/connections', '/routes', '/keys/import', `/explain?request_id=${request}`],
};

async function signIn(doorward: Doorward): Promise<string> {
  const body = new URLSearchParams({ token: ADMIN_TOKEN });
  const response = await fetch(`${doorward.url}/admin/sign-in`, { method: 'POST', body, redirect: 'manual' });
  return response.headers.getSetCookie()[0].split(';')[0];
}

/** Milliseconds from each request to the last byte of its page, fastest first. */
async function time(url: string, cookie: string): Promise<number[]> {
  const times = [];
  for (let run = 0; run < RUNS; run++) {
    const start = performance.now();
    const response = await fetch(url, { headers: { cookie }, redirect: 'manual' });
    await response.arrayBuffer();
    times.push(performance.now() - start);
    if (response.status !== 200) throw new Error(`${url} answered ${response.status}`);
  }
  return times.sort((a, b) => a - b);
}

async function measure(doorward: Doorward): Promise<boolean> {
  const cookie = await signIn(doorward);
  const { items } = await doorward.admin.call<{ items: { id: string }[] }>('GET', `/audit?request_id=${request}`);
  GROUPS['Other pages'].push(`/audit/${items[0].id}`);
  const summary = ['| Pages | Addresses | Slowest median, ms | Slowest run, ms |', '|---|--:|--:|--:|'];
  let met = true;
  for (const [group, paths] of Object.entries(GROUPS)) {
    const [medians, slowest] = [[] as number[], [] as number[]];
    for (const path of paths) {
      const times = await time(`${doorward.url}/admin${path}`, cookie);
      medians.push(times[RUNS >> 1]);
      slowest.push(times[RUNS - 1]);
      console.error(`${times[RUNS >> 1].toFixed(0).padStart(6)} ms  /admin${path}`);
    }
    met &&= Math.max(...medians) < TARGET_MS;
    summary.push(`| ${group} | ${paths.length} | ${Math.max(...medians).toFixed(0)} | ${Math.max(...slowest).toFixed(0)} |`);
  }
  console.log(`\n${os.availableParallelism()} cores of ${os.cpus()[0].model}\n\n${summary.join('\n')}`);
  return met;
}

// With DATABASE_URL, an empty database is filled once and can then be measured again and again.
const postgres = process.env.DATABASE_URL ? undefined : await startPostgres({ fsync: 'off' });
try {
  const doorward = await startDoorward({ env: { DATABASE_URL: process.env.DATABASE_URL || (postgres?.url ?? '') } });
  try {
    const { items } = await doorward.admin.call<{ items: unknown[] }>('GET', '/tenants?limit=1');
    if (items.length === 0) {
      console.error(`Seeding ${JSON.stringify(SIZES)}. This takes a few minutes.`);
      await seed(doorward, SIZES);
    }
    if (!(await measure(doorward))) {
      console.error(`A median is over ${TARGET_MS} ms.`);
      process.exitCode = 1;
    }
  } finally {
    await doorward.stop();
  }
} finally {
  await postgres?.stop();
}
