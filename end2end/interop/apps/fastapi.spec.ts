import { createHash, randomBytes } from 'node:crypto';
import { expect } from '@playwright/test';
import { startFastApi } from '../../services/python.ts';
import { get, newKey, test } from './fixtures.ts';

test("FastAPI serves its docs, and its own paths that have the names of Doorward's", async ({ own, protectSite }) => {
  const app = own(await startFastApi());
  // With sign-in, since only then does Doorward have an /auth/login.
  const { doorward } = await protectSite({ upstream: app.url });
  const headers = { 'x-api-key': (await newKey(doorward)).key };

  expect((await get(`${doorward.url}/docs`, headers)).body).toContain("url: '/openapi.json'");
  expect(JSON.parse((await get(`${doorward.url}/openapi.json`, headers)).body)).toHaveProperty(['paths', '/items/']);
  for (const path of ['/health', '/ready', '/metrics', '/auth/me', '/auth/login']) {
    expect(await get(doorward.url + path, headers), path).toMatchObject({ status: 200, body: 'app' });
    expect((await get(doorward.url + path)).status, path).toBe(401);
  }
  const login = await fetch(`${doorward.url}/auth/login`, { method: 'POST', headers });
  expect(await login.text()).toBe('app');
  expect((await get(`${doorward.url}/_doorward/health`)).status).toBe(200);
});

test('the redirect that adds a slash names the public address, with or without preserve_host', async ({ own, protect }) => {
  const app = own(await startFastApi());
  for (const settings of [[], ['preserve_host = false']]) {
    const doorward = await protect({ upstream: app.url, settings });
    const answer = await get(`${doorward.url}/items?page=2`, { 'x-api-key': (await newKey(doorward)).key });
    expect(answer).toMatchObject({ status: 307, headers: { location: `${doorward.url}/items/?page=2` } });
  }
});

test('a large upload arrives whole, and a range of it can be downloaded', async ({ own, protect }) => {
  const app = own(await startFastApi());
  const doorward = await protect({ upstream: app.url });
  const headers = { 'x-api-key': (await newKey(doorward)).key };
  const file = randomBytes(32 << 20);
  const digest = (bytes: Uint8Array) => createHash('sha256').update(bytes).digest('hex');

  expect((await fetch(`${doorward.url}/file`, { method: 'PUT', headers, body: file })).status).toBe(200);
  const part = await fetch(`${doorward.url}/file`, { headers: { ...headers, range: 'bytes=1000-' } });
  expect(part.status).toBe(206);
  expect(digest(await part.bytes())).toBe(digest(file.subarray(1000)));
});
