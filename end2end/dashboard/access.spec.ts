import { once } from 'node:events';
import { createServer } from 'node:http';
import { freePort, loopbackUrl } from '../support/ports.ts';
import { CONFIG, NOW, call, connect, eventually, expect, follow, listed, press, rows, signIn, tenantWithKey, test, userToken } from './fixtures.ts';

test('connections come and go without a reload, and one can be closed', async ({ page, doorward }) => {
  const { key } = await tenantWithKey(doorward);
  await signIn(page, '/admin/connections');
  await expect(page.getByText('No open connections')).toBeVisible();
  await connect(doorward, key.key);
  const socket = await connect(doorward, await userToken('user-1'));
  await expect(rows(page)).toHaveCount(2);

  await follow(rows(page, 'user-1'), 'Disconnect');
  await press(page, 'Disconnect');
  expect(await socket.closed).toBe(4403);
  await expect(rows(page)).toHaveText([/Production/]);
  await doorward.admin.revokeKey(key.id);
  await expect(page.getByText('No open connections')).toBeVisible();
});

test('streams and long polls are listed by kind, and can be closed', async ({ page, doorward }) => {
  const port = await freePort();
  const upstream = createServer(({ url }, response) => {
    if (url === '/app/ready') response.end('{}');
    if (url === '/app/events') response.writeHead(200, { 'content-type': 'text/event-stream' }).write(':\n\n');
    if (url === '/app/lines') response.writeHead(200, { 'content-type': 'application/x-ndjson' }).write('{}\n');
  });
  await once(upstream.listen(port, '127.0.0.1').unref(), 'listening');
  doorward.reload(`${CONFIG}\n[[routes]]\npath = "/app/*"\nupstream = "${loopbackUrl(port)}"`);
  const { key } = await tenantWithKey(doorward);
  await expect.poll(async () => (await call(doorward, key.key, '/app/ready')).status).toBe(200);

  const open = (path: string) => fetch(doorward.url + path, { headers: { 'x-api-key': key.key } });
  const streams = [await open('/app/events'), await open('/app/lines')];
  const poll = open('/app/poll');
  await connect(doorward, key.key);
  await signIn(page, '/admin/connections');
  const labels = { '/ws': 'WebSocket', '/app/events': 'Event stream', '/app/lines': 'Streamed response', '/app/poll': 'Long request' };
  for (const [path, label] of Object.entries(labels)) await expect(rows(page, path)).toContainText(label);

  await follow(rows(page, '/app/poll'), 'Disconnect');
  await press(page, 'Disconnect');
  expect((await poll).status).toBe(403);
  for (const stream of streams) await stream.body?.cancel();
  await expect(rows(page)).toHaveText([/WebSocket/]);
  upstream.close();
});

test("blocking the admin's own range closes its connections but not the dashboard", async ({ page, doorward, expectedStatuses }) => {
  expectedStatuses.push(400);
  const { key } = await tenantWithKey(doorward);
  const socket = await connect(doorward, key.key);
  await listed(doorward, 1);
  await signIn(page, '/admin/blocks');
  await follow(page, 'Block an address');
  await page.getByLabel('Address or range').fill('127.0.0');
  await page.getByLabel('Duration').selectOption('7 days');
  await page.getByLabel('Reason').fill('Scraping');
  await press(page, 'Continue');
  await expect(page.getByLabel('Address or range')).toHaveAttribute('aria-invalid', 'true');

  await page.getByLabel('Address or range').fill('127.0.0.0/24');
  await press(page, 'Continue');
  await expect(page.getByRole('status')).toHaveText('This will close 1 open connection.');
  expect((await call(doorward, key.key)).status).toBe(200);
  await press(page, 'Block address');
  await expect(rows(page)).toHaveText([/127\.0\.0\.0\/24.*Scraping.*7 days/]);
  expect(await socket.closed).toBe(4403);
  expect((await call(doorward, key.key)).code).toBe('ip_blocked');
});

test('a user can be found, suspended, resumed and signed out everywhere', async ({ page, doorward }) => {
  const [token, bystander] = [await userToken('user-1'), await userToken('user-2')];
  await call(doorward, token);
  await call(doorward, bystander);
  await signIn(page, '/admin/users');
  await eventually(page, () => expect(rows(page)).toHaveCount(2, NOW));
  await page.getByRole('searchbox').fill('user-1@');
  await press(page, 'Search');
  await expect(rows(page)).toHaveCount(1);
  await follow(page, 'user-1@example.com');

  await follow(page, 'Suspend');
  await press(page, 'Suspend user');
  await expect(page.getByRole('status')).toHaveText('User suspended.');
  expect((await call(doorward, token)).code).toBe('suspended');
  await press(page, 'Resume');
  await expect(page.getByRole('status')).toHaveText('User resumed.');

  const socket = await connect(doorward, token);
  await listed(doorward, 1);
  await follow(page, 'Sign out everywhere');
  await expect(page.getByRole('status')).toHaveText('This will close 1 open connection.');
  await press(page, 'Sign out everywhere');
  expect(await socket.closed).toBe(4401);
  expect((await call(doorward, token)).code).toBe('token_revoked');
  expect((await call(doorward, bystander)).status).toBe(200);
});
