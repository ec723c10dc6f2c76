import { NOW, call, connect, eventually, expect, follow, listed, press, rows, signIn, tenantWithKey, test, userToken } from './fixtures.ts';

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
