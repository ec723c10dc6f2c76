import { runOk } from '../support/process.ts';
import { NOW, call, connect, eventually, expect, follow, heading, press, rows, signIn, tenantWithKey, test } from './fixtures.ts';

test('the secret shows once, copies, and comes with a curl line that works', async ({ page, context, doorward }) => {
  await context.grantPermissions(['clipboard-read', 'clipboard-write']);
  await doorward.admin.createTenant('Example Co');
  await signIn(page, '/admin/keys');
  await follow(page, 'New key');
  await follow(page, 'Example Co');
  await page.getByLabel('Name').fill('Reports');
  await page.getByLabel('Scopes').fill('reports:read, write');
  await page.getByLabel('Expires').selectOption('In 30 days');
  await press(page, 'Create key');

  const secret = await page.locator('#secret code').innerText();
  await press(page, 'Copy key');
  await expect.poll(() => page.evaluate(() => navigator.clipboard.readText())).toBe(secret);
  const curl = await page.locator('#curl code').innerText();
  const identity: unknown = JSON.parse(await runOk({ program: 'sh', args: ['-c', curl] }));
  expect(identity).toMatchObject({ scopes: ['reports:read', 'write'] });

  await page.reload();
  await expect(heading(page)).toHaveText('Reports');
  await expect(page.getByText('in 30 days')).toBeVisible();
  expect(await page.content()).not.toContain(secret);
  expect(await doorward.admin.list('/keys')).toHaveLength(1);
});

test.describe('without JavaScript', () => {
  test.use({ javaScriptEnabled: false });

  test('a reload after the new-key form makes no second key, and says so', async ({ page, doorward, expectedStatuses }) => {
    expectedStatuses.push(409);
    const tenant = await doorward.admin.createTenant('Example Co');
    await signIn(page, `/admin/tenants/${tenant.id}/keys/new`);
    await page.getByLabel('Name').fill('Reports');
    await press(page, 'Create key');
    const secret = await page.locator('#secret code').innerText();

    await page.reload();
    await expect(heading(page)).toHaveText('Key already created');
    expect(await page.content()).not.toContain(secret);
    expect(await doorward.admin.list('/keys')).toHaveLength(1);
    await follow(page, 'Rotate the new key');
    await expect(heading(page)).toHaveText('Rotate Reports?');
  });
});

test('an expiry date in the past is refused beside its field', async ({ page, doorward, expectedStatuses }) => {
  expectedStatuses.push(400);
  const tenant = await doorward.admin.createTenant('Example Co');
  await signIn(page, `/admin/tenants/${tenant.id}/keys/new`);
  await page.getByLabel('Name').fill('Dated');
  await expect(page.getByLabel('Expiry date')).toBeHidden();
  await page.getByLabel('Expires').selectOption('On a date');
  await page.getByLabel('Expiry date').fill('2020-01-01');
  await press(page, 'Create key');
  await expect(page.getByLabel('Expiry date')).toHaveAccessibleDescription('Choose a date in the future.');
  await page.getByLabel('Expiry date').fill('2090-01-01');
  await press(page, 'Create key');
  await expect(heading(page)).toHaveText('Key created');
  expect(await doorward.admin.list('/keys')).toMatchObject([{ name: 'Dated', expires_at: '2090-01-01T00:00:00Z' }]);
});

test('rotation keeps the old key for the grace chosen', async ({ page, doorward }) => {
  const { key } = await tenantWithKey(doorward);
  const rotate = async (grace: string) => {
    await follow(page, 'Rotate');
    await page.getByLabel('The old key stops working').selectOption(grace);
    await press(page, 'Rotate key');
    const secret = await page.locator('#secret code').innerText();
    await follow(page, 'Done');
    return secret;
  };
  await signIn(page, `/admin/keys/${key.id}`);
  const second = await rotate('In 1 hour');
  const socket = await connect(doorward, second);
  const third = await rotate('Now');
  expect(await socket.closed).toBe(4401);
  const statuses = await Promise.all([key.key, second, third].map(async (it) => (await call(doorward, it)).status));
  expect(statuses).toEqual([200, 401, 200]);
});

test('keys are marked, and can be filtered by mark and found by prefix', async ({ page, doorward, postgres, database }) => {
  const { tenant, key } = await tenantWithKey(doorward);
  const create = (name: string, expires_at?: string) => doorward.admin.createKey(tenant.id, { name, expires_at });
  await create('Soon', new Date(Date.now() + 86_400_000).toISOString());
  await create('Idle');
  await create('Over');
  await doorward.admin.revokeKey((await create('Gone')).id);
  await postgres.sql(
    `UPDATE doorward.api_keys SET created_at = now() - interval '40 days' WHERE name = 'Idle';
     UPDATE doorward.api_keys SET expires_at = now() WHERE name = 'Over'`,
    database,
  );
  await signIn(page, '/admin/keys');
  for (const [state, name] of Object.entries({ Expiring: 'Soon', Unused: 'Idle', Expired: 'Over', Revoked: 'Gone' })) {
    await follow(page, state);
    await expect(rows(page)).toHaveText([new RegExp(`^${name}.*${state}`)]);
  }
  await follow(page, 'Active');
  await expect(rows(page)).toHaveCount(3);
  await page.getByRole('searchbox').fill(key.prefix);
  await press(page, 'Search');
  await expect(rows(page)).toHaveText([/^Production/]);
});

test('a whole key pasted into the search finds it without entering the URL', async ({ page, doorward }) => {
  const { tenant, key } = await tenantWithKey(doorward);
  await doorward.admin.createKey(tenant.id);
  await signIn(page, '/admin/keys');
  await page.getByRole('searchbox').fill(key.key);
  await press(page, 'Search');
  await expect(rows(page)).toHaveText([/^Production/]);
});

test("a key's chart counts its own requests, and its figures lead to their rows", async ({ page, doorward }) => {
  const { key } = await tenantWithKey(doorward);
  await call(doorward, (await tenantWithKey(doorward, 'Other Co')).key.key);
  for (const path of ['/api/me', '/api/me', '/api/reports/1']) await call(doorward, key.key, path);
  await signIn(page, `/admin/keys/${key.id}`);
  await eventually(page, () => expect(page.locator('.figure strong')).toHaveText(['2', '1', '0'], NOW));
  await page.locator('.figure.denied').click();
  await expect(rows(page)).toHaveText([/insufficient_scope/]);
});
