import { hash, randomBytes } from 'node:crypto';
import { expect, type Page, test } from '@playwright/test';
import { startWorkos, WORKOS_API_KEY, WORKOS_USER } from '../../services/workos.ts';
import { type Doorward, startDoorward } from '../../support/doorward.ts';
import { freePort, loopbackUrl } from '../../support/ports.ts';
import type { Server } from '../../support/server.ts';
import { waitFor } from '../../support/wait.ts';
import { bearer, identity, openSocket, outcome, sessionOf, shownIdentity } from './client.ts';

const CLIENT_ID = 'client_test';
const WEBHOOK_SECRET = 'whsec_test';
const VERIFIER = randomBytes(32).toString('base64url');
const CHALLENGE = hash('sha256', VERIFIER, 'base64url');

let workos: Server;
let node: Doorward;

async function start(seed: Record<string, unknown> = {}): Promise<void> {
  const port = await freePort();
  const url = loopbackUrl(port);
  const events = ['session.revoked', 'user.deleted'];
  workos = await startWorkos({
    interactive: true,
    seed: {
      resourceIndicators: [{ uri: `${url}/mcp` }],
      webhookEndpoints: [{ endpoint_url: `${url}/auth/webhooks/workos`, secret: WEBHOOK_SECRET, events }],
      ...seed,
    },
  });
  node = await startDoorward({
    port,
    config: `routes = [
      { path = "/api/me", builtin = "whoami" },
      { path = "/ws", builtin = "echo" },
      { path = "/mcp", builtin = "whoami", mcp = {} },
    ]`,
    env: {
      WORKOS_CLIENT_ID: CLIENT_ID,
      WORKOS_API_KEY,
      WORKOS_BASE_URL: workos.url,
      WORKOS_AUTH_SERVER_URL: workos.url,
      WORKOS_REDIRECT_URI: `${url}/auth/callback`,
      WORKOS_WEBHOOK_SECRET: WEBHOOK_SECRET,
    },
  });
}

test.afterEach(async () => {
  await workos?.stop();
  await node?.stop();
});

async function api<T>(method: string, path: string, body?: object): Promise<T> {
  const headers = { 'content-type': 'application/json', ...bearer(WORKOS_API_KEY) };
  const response = await fetch(workos.url + path, { method, headers, body: JSON.stringify(body) });
  const text = await response.text();
  expect(response.ok, text).toBe(true);
  return JSON.parse(text || 'null') as T;
}

async function signIn(page: Page, from = `${node.url}/api/me`): Promise<void> {
  await page.goto(from);
  await page.locator('#email').fill(WORKOS_USER.email);
  await page.getByRole('button', { name: 'Continue' }).click();
  await page.waitForURL(`${node.url}/**`);
}

test('a page leads through AuthKit and back, and logout ends the session at WorkOS too', async ({ page }) => {
  await start();
  await signIn(page);
  const me = await shownIdentity(page);
  expect(me).toMatchObject({ provider: 'workos', email: WORKOS_USER.email, name: WORKOS_USER.first_name });
  const activeSessions = async () => {
    const { data } = await api<{ data: { id: string; status: string }[] }>('GET', `/user_management/users/${me.user_id}/sessions`);
    return data.filter(({ status }) => status === 'active').map(({ id }) => id);
  };
  expect(await activeSessions()).toEqual([me.session_id]);
  const socket = await openSocket(node, await sessionOf(page));

  await page.goto(`${node.url}/auth/logout?return_to=/health`);
  await expect(page).toHaveURL(`${node.url}/health`);
  expect(await socket.closed).toBe('4401 invalid_session');
  expect(await activeSessions()).toEqual([]);
});

test('a session is refreshed, and an outage of WorkOS signs nobody out', async ({ page }) => {
  await start({ sessionSettings: { access_token_ttl_seconds: 5 } });
  await signIn(page);
  const session = await sessionOf(page);
  const before = await identity(node, session);

  await api('POST', '/_emulate/hooks', { method: 'POST', path: '/user_management/authenticate', status: 503, count: 1 });
  const refusal = await waitFor('the token to run out', async () => {
    const answer = await outcome(`${node.url}/api/me`, session);
    return answer !== '200' && answer;
  });
  expect(refusal).toBe('503 provider_unavailable');
  expect(await identity(node, session)).toEqual(before);
});

test('webhooks close the sockets of a revoked session and of a deleted user', async ({ page }) => {
  await start();
  const grant = { grant_type: 'password', client_id: CLIENT_ID, client_secret: WORKOS_API_KEY, ...WORKOS_USER };
  const { access_token } = await api<{ access_token: string }>('POST', '/user_management/authenticate', grant);
  const { session_id, user_id } = await identity(node, bearer(access_token));
  expect(await outcome(`${node.url}/mcp`, bearer(access_token))).toBe('401 invalid_token');
  await signIn(page);
  const [byToken, byCookie] = [await openSocket(node, bearer(access_token)), await openSocket(node, await sessionOf(page))];

  await api('POST', '/user_management/sessions/revoke', { session_id });
  expect(await byToken.closed).toBe('4401 token_revoked');
  await identity(node, await sessionOf(page));

  await api('DELETE', `/user_management/users/${user_id}`);
  expect(await byCookie.closed).toBe('4401 invalid_session');
  await expect.poll(() => node.admin.audit({ event: 'webhook.revoked', user_id })).toHaveLength(1);
});

test('an OAuth token passes on the MCP route that it was issued for, and nowhere else', async ({ page }) => {
  await start();
  const [redirect_uri, resource] = [`${node.url}/health`, `${node.url}/mcp`];
  const { client_id } = await api<{ client_id: string }>('POST', '/oauth2/register', {
    client_name: 'Example',
    redirect_uris: [redirect_uri],
    token_endpoint_auth_method: 'none',
  });
  const common = { client_id, redirect_uri, resource };
  const query = new URLSearchParams({ ...common, response_type: 'code', code_challenge: CHALLENGE, code_challenge_method: 'S256' });
  await signIn(page, `${workos.url}/oauth2/authorize?${query}`);

  const code = new URL(page.url()).searchParams.get('code') ?? '';
  const body = new URLSearchParams({ ...common, grant_type: 'authorization_code', code, code_verifier: VERIFIER });
  const response = await fetch(`${workos.url}/oauth2/token`, { method: 'POST', body });
  const { access_token } = (await response.json()) as { access_token: string };
  expect(await outcome(resource, bearer(access_token))).toBe('200');
  expect(await outcome(`${node.url}/api/me`, bearer(access_token))).toBe('401 invalid_token');
});
