import { expect, test } from '@playwright/test';
import { decodeJwt } from 'jose';
import { DIRECTUS_ADMIN, type Directus, startDirectus } from '../../services/directus.ts';
import { DirectusClient } from '../../services/directus-client.ts';
import { startWscat } from '../../services/wscat.ts';
import { type Doorward, startDoorward } from '../../support/doorward.ts';
import { waitFor } from '../../support/wait.ts';
import { identity, openSocket, outcome } from './client.ts';

let directus: Directus;
let app: DirectusClient;
let node: Doorward;

test.beforeAll(async () => {
  test.setTimeout(600_000);
  directus = await startDirectus({ env: { SESSION_REFRESH_GRACE_PERIOD: '2s' } });
  app = new DirectusClient(directus);
  node = await startDoorward({
    config: `
      ip_block.threshold = 1
      connections.recheck = "250ms"
      providers.directus = { kind = "directus", cache = "250ms" }`,
    env: { DIRECTUS_BASE_URL: directus.url, DIRECTUS_AUTH_TIMEOUT_MS: '10000' },
  });
});

test.afterAll(async () => {
  await node?.stop();
  await directus?.stop();
});

const me = (cookie: string) => outcome(`${node.url}/api/me`, { cookie });
const wscat = (cookie: string) => startWscat('-c', `${node.wsUrl}/ws`, '-H', `Cookie: ${cookie}`);

test('wscat connects with a session cookie, is closed after a logout, and then gets 401', async () => {
  const cookie = await app.logIn();
  const open = wscat(cookie);
  await waitFor('the greeting', () => open.logs().includes(DIRECTUS_ADMIN.email));

  await app.logOut(cookie);
  expect(await open.finished(60_000)).toMatchObject({ code: 0, signal: null });
  const [closing] = await node.admin.audit({ event: 'connection.closed' });
  expect(closing.reason).toContain('invalid_session');

  const stale = await wscat(cookie).finished(60_000);
  expect(stale.stdout + stale.stderr).toContain('Unexpected server response: 401');
});

test('after a routine refresh the socket closes with 4401, and the new cookie reconnects', async () => {
  const old = await app.logIn();
  const first = await openSocket(node, { cookie: old });
  const current = await app.refresh(old);
  expect(await first.closed).toBe('4401 invalid_session');
  expect(await me(old)).toBe('401 invalid_session');

  const second = await openSocket(node, { cookie: current });
  await app.logOut(current);
  expect(await second.closed).toBe('4401 invalid_session');
});

test('a role that can read only the id signs in, until Directus suspends the user', async () => {
  const user = await app.createPlainUser();
  const cookie = await app.logIn(user);
  expect(await identity(node, { cookie })).toMatchObject({ provider: 'directus', user_id: user.id, role: user.role, email: null });

  const socket = await openSocket(node, { cookie });
  await app.suspend(user.id);
  expect(await socket.closed).toBe('4401 invalid_session');
});

test('an admin can revoke one session by an id that is not its secret', async () => {
  const [cookie, other] = [await app.logIn(), await app.logIn()];
  const { session_id } = await identity(node, { cookie });
  expect(decodeJwt(cookie.split('=')[1]).session).not.toContain(session_id);
  await node.admin.call('POST', '/revocations', { provider: 'directus', session_id });

  const percentEncoded = cookie.replace('=e', '=%65');
  expect([await me(cookie), await me(percentEncoded), await me(other)]).toEqual(['401 invalid_session', '401 invalid_session', '200']);
});

test('the refresh cookie alone is refused, and the audit log says how to log in', async () => {
  expect(await me(await app.logIn(DIRECTUS_ADMIN, 'cookie'))).toBe('401 invalid_session');
  const [row] = await node.admin.audit({ event: 'session.auth_failure' });
  expect(row.reason).toContain('mode: session');
});

test('a frozen Directus gives 503, and the same cookie works once it is back', async () => {
  const cookie = await app.logIn();
  directus.process.signal('SIGSTOP');
  expect(await me(cookie)).toBe('503 provider_unavailable');
  directus.process.signal('SIGCONT');
  expect(await me(cookie)).toBe('200');
});
