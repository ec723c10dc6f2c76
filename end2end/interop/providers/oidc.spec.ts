import { expect, type Page, test } from '@playwright/test';
import { OIDC_CLIENT, type Oidc, startOidc } from '../../services/oidc.ts';
import { type Doorward, startDoorward } from '../../support/doorward.ts';
import { freePort, loopbackUrl } from '../../support/ports.ts';
import { waitFor } from '../../support/wait.ts';
import { openSocket, outcome, sessionOf, shownIdentity } from './client.ts';

let staff: Oidc;
let guests: Oidc;
let node: Doorward;

test.beforeAll(async () => {
  const port = await freePort();
  const url = loopbackUrl(port);
  const client = (name: string) => ({
    redirectUris: [`${url}/auth/callback`],
    postLogoutRedirectUris: [`${url}/health`],
    backchannelLogoutUri: `${url}/auth/webhooks/${name}`,
  });
  staff = await startOidc(client('staff'));
  guests = await startOidc({ ...client('guests'), ttl: { accessToken: 3 } });
  const table = (name: string, provider: Oidc) => `
    [providers.${name}]
    kind = "oidc"
    issuer = "${provider.url}"
    client_id = "${OIDC_CLIENT.id}"
    client_secret = "${OIDC_CLIENT.secret}"
    timeout = "30s"`;
  node = await startDoorward({ port, config: table('staff', staff) + table('guests', guests) });
});

test.afterAll(async () => {
  await Promise.all([node?.stop(), staff?.stop(), guests?.stop()]);
});

async function signIn(page: Page, provider: string, login: string): Promise<void> {
  await page.goto(`${node.url}/api/me?tab=1`);
  await page.getByRole('link', { name: `Continue with ${provider}` }).click();
  await page.locator('[name=login]').fill(login);
  await page.locator('[name=password]').fill('any');
  await page.getByRole('button', { name: 'Sign-in' }).click();
  await page.getByRole('button', { name: 'Continue' }).click();
  await page.waitForURL(`${node.url}/api/me?tab=1`);
}

test('a visitor picks a provider, signs in, and signs out here and there', async ({ page }) => {
  await signIn(page, 'staff', 'alice');
  expect(await shownIdentity(page)).toMatchObject({ provider: 'staff', user_id: 'alice', email: 'alice@example.com' });
  const session = await sessionOf(page);
  const socket = await openSocket(node, session);

  await page.goto(`${node.url}/auth/logout?return_to=/health`);
  expect(await socket.closed).toBe('4401 invalid_session');
  expect(await outcome(`${node.url}/api/me`, session)).toBe('401 invalid_session');
  await page.getByRole('button', { name: 'Yes, sign me out' }).click();
  await page.waitForURL(`${node.url}/health`);

  await page.goto(`${node.url}/auth/login?provider=staff`);
  await expect(page.locator('[name=login]')).toBeVisible();
});

test('signing out at the provider ends the session here through the back channel', async ({ page }) => {
  await signIn(page, 'staff', 'bob');
  const session = await sessionOf(page);
  const socket = await openSocket(node, session);

  await page.goto(`${staff.url}/session/end`);
  await page.getByRole('button', { name: 'Yes, sign me out' }).click();
  expect(await socket.closed).toBe('4401 invalid_session');
  expect(await outcome(`${node.url}/api/me`, session)).toBe('401 invalid_session');
});

test('bursts of requests outlive several tokens, though a reused refresh token would end the grant', async ({ page }) => {
  let refreshes = 0;
  guests.provider.on('refresh_token.consumed', () => refreshes++);
  await signIn(page, 'guests', 'carol');
  const session = await sessionOf(page);

  await waitFor('three refreshes', async () => {
    const burst = await Promise.all(Array.from({ length: 8 }, () => outcome(`${node.url}/api/me`, session)));
    expect(new Set(burst)).toEqual(new Set(['200']));
    return refreshes >= 3;
  });
  await page.reload();
  expect(await shownIdentity(page)).toMatchObject({ provider: 'guests', email: 'carol@example.com' });
});
