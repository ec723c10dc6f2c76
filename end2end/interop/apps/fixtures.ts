import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { appendFileSync } from 'node:fs';
import http, { type IncomingMessage } from 'node:http';
import { text } from 'node:stream/consumers';
import { type Page, test as base } from '@playwright/test';
import { OIDC_CLIENT, startOidc } from '../../services/oidc.ts';
import type { NewKey } from '../../support/admin.ts';
import type { Doorward } from '../../support/doorward.ts';
import { type InitOptions, startFromInit } from '../../support/init.ts';
import { freePort } from '../../support/ports.ts';
import { type Postgres, startPostgres } from '../../support/postgres.ts';
import { removeFolder, scratchFolder } from '../../support/scratch.ts';

interface Fixtures {
  /** Stops `part` when the test ends, before whatever was started earlier. */
  own: <T extends { stop(): unknown }>(part: T) => T;
  /** An empty folder. */
  folder: string;
  /** Puts Doorward in front of an app, with keys alone. */
  protect: (options: InitOptions) => Promise<Doorward>;
  /** The same for a web app whose users sign in at oidc-provider. Browsers reach it at `site`, under a host name. */
  protectSite: (options: InitOptions) => Promise<{ doorward: Doorward; site: string }>;
}

export const test = base.extend<Fixtures, { postgres: Postgres }>({
  // Some apps are more lenient with 127.0.0.1 than with a name. No other name resolves, so no page can call out.
  launchOptions: async ({ launchOptions }, use) => {
    const rules = '--host-resolver-rules=MAP app.test 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1';
    await use({ ...launchOptions, args: [...(launchOptions.args ?? []), rules] });
  },

  // A database for each test is much quicker than a private Postgres for each.
  postgres: [
    async ({}, use) => {
      const postgres = await startPostgres({ fsync: 'off' });
      await use(postgres);
      await postgres.stop();
    },
    { scope: 'worker' },
  ],

  own: async ({}, use) => {
    const parts: { stop(): unknown }[] = [];
    await use((part) => {
      parts.unshift(part);
      return part;
    });
    for (const part of parts) await part.stop();
  },

  folder: async ({ own }, use) => {
    const folder = scratchFolder('app');
    own({ stop: () => removeFolder(folder) });
    await use(folder);
  },

  protect: async ({ postgres, own }, use, info) => {
    const nodes: Doorward[] = [];
    await use(async (options) => {
      const env = { DATABASE_URL: await postgres.createDatabase(randomUUID()), ...options.env };
      const node = own(await startFromInit({ ...options, env }));
      nodes.push(node);
      return node;
    });
    if (info.status !== info.expectedStatus) nodes.forEach((node) => console.log(node.logs().slice(-3000)));
  },

  protectSite: async ({ protect, own }, use) => {
    await use(async (options) => {
      const port = await freePort();
      const site = `http://app.test:${port}`;
      const oidc = own(await startOidc({ redirectUris: [`${site}/_doorward/auth/callback`] }));
      const flags = ['--protect', 'web', '--public-url', site, '--sign-in', 'oidc', '--issuer', oidc.url, '--client-id', OIDC_CLIENT.id];
      const doorward = await protect({ ...options, port, flags, env: { OIDC_CLIENT_SECRET: OIDC_CLIENT.secret } });
      return { doorward, site };
    });
  },
});

/** A key of a new tenant. */
export async function newKey(doorward: Doorward, ...scopes: string[]): Promise<NewKey & { tenant: string }> {
  const tenant = await doorward.admin.createTenant('Example');
  return { tenant: tenant.id, ...(await doorward.admin.createKey(tenant.id, { scopes })) };
}

/** Opens `url`, signs in at the provider as alice, and waits until the browser is back at the site. */
export async function signIn(page: Page, url: string): Promise<void> {
  await page.goto(url);
  await page.locator('[name=login]').fill('alice');
  await page.locator('[name=password]').fill('any');
  await page.getByRole('button', { name: 'Sign-in' }).click();
  await page.getByRole('button', { name: 'Continue' }).click();
  await page.waitForURL(({ origin }) => origin === new URL(url).origin);
}

/** Restarts Doorward with one more route. That takes more than two lines, so it is only for a second app or a second rule. */
export async function addRoute(doorward: Doorward, lines: string[]): Promise<void> {
  appendFileSync(doorward.configFile, ['[[routes]]', ...lines, ''].join('\n'));
  await doorward.halt();
  await doorward.start();
}

/** A GET that follows no redirect and, unlike `fetch`, may set `Host`. */
export async function get(url: string, headers: Record<string, string> = {}) {
  const [answer] = (await once(http.get(url, { headers, agent: false }), 'response')) as [IncomingMessage];
  return { status: answer.statusCode, headers: answer.headers, body: await text(answer) };
}
