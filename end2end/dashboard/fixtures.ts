import { once } from 'node:events';
import { type Locator, type Page, test as base, expect } from '@playwright/test';
import { SignJWT } from 'jose';
import WebSocket from 'ws';
import { ADMIN_TOKEN, type Doorward, startDoorward } from '../support/doorward.ts';
import { type Postgres, startPostgres } from '../support/postgres.ts';

export { expect };

const JWT_SECRET = 'test-jwt-secret-0123456789abcdef0123456789';

export const CONFIG = `
[providers.app]
kind = "jwt"
issuers = ["https://id.example.com"]
audiences = ["api"]
secret = "${JWT_SECRET}"

[[routes]]
path = "/api/me"
builtin = "whoami"

[[routes]]
path = "/api/reports/*"
methods = ["GET"]
auth = ["api_key"]
scopes = ["reports:read"]
builtin = "whoami"

[[routes]]
path = "/ws"
builtin = "echo"

[[routes]]
path = "/status"
auth = "public"
builtin = "whoami"
`;

interface Fixtures {
  /** The name of this test's own database. */
  database: string;
  doorward: Doorward;
  /** Statuses that the test provokes on purpose, which Chromium also reports on its console. */
  expectedStatuses: number[];
}

let databases = 0;

/** Each test has its own gateway and database, and fails on a console error or a foreign request. */
export const test = base.extend<Fixtures, { postgres: Postgres }>({
  postgres: [
    async ({}, use) => {
      const postgres = await startPostgres({ fsync: 'off' });
      await use(postgres);
      await postgres.stop();
    },
    { scope: 'worker' },
  ],
  database: ({}, use) => use(`dashboard_${++databases}`),
  doorward: async ({ postgres, database }, use) => {
    const env = { DATABASE_URL: await postgres.createDatabase(database) };
    const doorward = await startDoorward({ config: CONFIG, env });
    await use(doorward);
    await doorward.stop();
  },
  baseURL: ({ doorward }, use) => use(doorward.url),
  expectedStatuses: ({}, use) => use([]),
  page: async ({ page, doorward, expectedStatuses }, use) => {
    const complaints: string[] = [];
    page.on('pageerror', (error) => complaints.push(error.message));
    page.on('console', (message) => {
      const status = Number(/responded with a status of (\d+)/.exec(message.text())?.[1]);
      if (message.type() === 'error' && !expectedStatuses.includes(status)) complaints.push(message.text());
    });
    page.on('request', (request) => {
      const url = request.url();
      if (url.startsWith('http') && !url.startsWith(doorward.url)) complaints.push(`Loaded ${url}`);
      if (/dw_\w{30}/.test(url) || url.includes(ADMIN_TOKEN)) complaints.push(`A secret is in ${url}`);
    });
    await use(page);
    expect(complaints).toEqual([]);
  },
});

/** Opens `path`, signing in on the way. */
export async function signIn(page: Page, path = '/admin'): Promise<void> {
  await page.goto(path);
  await page.getByLabel('Admin token').fill(ADMIN_TOKEN);
  await press(page, 'Sign in');
  await expect(page.getByRole('navigation', { name: 'Sections' })).toBeVisible();
}

export function press(within: Page | Locator, name: string): Promise<void> {
  return within.getByRole('button', { name, exact: true }).click();
}

export function follow(within: Page | Locator, name: string): Promise<void> {
  return within.getByRole('link', { name, exact: true }).first().click();
}

/** The body rows of the page's tables. */
export function rows(page: Page, text?: string): Locator {
  return page.locator('tbody tr', { hasText: text });
}

export function heading(page: Page): Locator {
  return page.getByRole('heading', { level: 1 });
}

/** Reloads until `check` passes, for what the gateway writes in the background. */
export function eventually(page: Page, check: () => Promise<void>): Promise<void> {
  return expect(async () => {
    await page.reload();
    await check();
  }).toPass({ timeout: 60_000 });
}

/** For assertions inside `eventually`, which must not wait on a page that will not change. */
export const NOW = { timeout: 500 };

/** Calls the gateway, and returns the status with a denial's code and request id. */
export async function call(doorward: Doorward, credential?: string, path = '/api/me') {
  const headers: Record<string, string> = credential ? { authorization: `Bearer ${credential}` } : {};
  const response = await fetch(doorward.url + path, { headers });
  const body = (await response.json()) as { code?: string; request_id?: string };
  return { status: response.status, code: body.code, requestId: body.request_id ?? '' };
}

/** Opens a WebSocket. `closed` resolves to its close code. */
export async function connect(doorward: Doorward, credential: string): Promise<{ closed: Promise<number> }> {
  const socket = new WebSocket(`${doorward.wsUrl}/ws`, { headers: { authorization: `Bearer ${credential}` } });
  const closed = new Promise<number>((resolve) => socket.on('close', resolve));
  await once(socket, 'message');
  return { closed };
}

/** Waits until the gateway lists this many open connections. */
export function listed(doorward: Doorward, count: number): Promise<void> {
  return expect.poll(() => doorward.admin.list('/connections')).toHaveLength(count);
}

export function userToken(subject: string): Promise<string> {
  return new SignJWT({ email: `${subject}@example.com` })
    .setProtectedHeader({ alg: 'HS256' })
    .setIssuer('https://id.example.com')
    .setAudience('api')
    .setSubject(subject)
    .setIssuedAt(new Date(Date.now() - 5000))
    .setExpirationTime('1h')
    .sign(new TextEncoder().encode(JWT_SECRET));
}

export async function tenantWithKey(doorward: Doorward, name = 'Example Co', scopes: string[] = []) {
  const tenant = await doorward.admin.createTenant(name);
  return { tenant, key: await doorward.admin.createKey(tenant.id, { name: 'Production', scopes }) };
}
