import { expect } from '@playwright/test';
import { io } from 'socket.io-client';
import { git } from '../../services/git.ts';
import type { Doorward } from '../../support/doorward.ts';
import { serveHttp } from '../../support/http.ts';
import { run } from '../../support/process.ts';
import { get, newKey, test as base } from './fixtures.ts';

/** More than the default `ip_block.threshold`. */
const ATTEMPTS = 12;

const test = base.extend<{ upstream: string }>({
  upstream: async ({ own }, use) => use(own(await serveHttp((_, response) => void response.end('served'))).url),
});

/** What a caller with a good key gets, at the same address as the traffic before it. */
async function neighbour(doorward: Doorward): Promise<string> {
  return (await get(doorward.url, { 'x-api-key': (await newKey(doorward)).key })).body;
}

test('page loads without a key earn no block', async ({ upstream, protect, page }) => {
  const doorward = await protect({ upstream });
  for (let load = 0; load < ATTEMPTS; load++) expect((await page.goto(doorward.url))?.status()).toBe(401);
  expect(await neighbour(doorward)).toBe('served');
});

test('a Socket.IO client that keeps reconnecting with its key in `auth` earns no block', async ({ upstream, protect }) => {
  const doorward = await protect({ upstream });
  const { key } = await newKey(doorward);
  const socket = io(doorward.url, { auth: { token: key }, reconnectionAttempts: ATTEMPTS, reconnectionDelayMax: 10 });
  await new Promise<void>((resolve) => socket.io.once('reconnect_failed', resolve));
  expect(await neighbour(doorward)).toBe('served');
});

test('git clones that are never asked for their password earn no block', async ({ folder, upstream, protect }) => {
  const doorward = await protect({ upstream });
  const remote = `http://git:${(await newKey(doorward)).key}@127.0.0.1:${doorward.port}/project.git`;
  for (let clone = 0; clone < ATTEMPTS; clone++) {
    expect((await run(git(folder, 'clone', remote))).stderr).toContain('Authentication failed');
  }
  expect(await neighbour(doorward)).toBe('served');
});

test("requests with the app's own bearer token earn no block", async ({ upstream, protectSite }) => {
  const { doorward } = await protectSite({ upstream });
  for (let request = 0; request < ATTEMPTS; request++) {
    expect((await get(doorward.url, { authorization: 'Bearer a-token-of-the-app' })).status).toBe(401);
  }
  expect(await neighbour(doorward)).toBe('served');
});

test('one truncated key earns no block however often it is sent, but different wrong keys do', async ({ upstream, protect }) => {
  const doorward = await protect({ upstream });
  const { key } = await newKey(doorward);
  for (let request = 0; request < ATTEMPTS; request++) await get(doorward.url, { 'x-api-key': key.slice(0, -1) });
  expect(await neighbour(doorward)).toBe('served');

  for (let guess = 0; guess < ATTEMPTS; guess++) await get(doorward.url, { 'x-api-key': `dw_wrong${guess}` });
  expect(await neighbour(doorward)).toContain('ip_blocked');
});
