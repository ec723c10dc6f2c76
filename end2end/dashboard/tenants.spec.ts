import { call, connect, expect, follow, heading, listed, press, rows, signIn, tenantWithKey, test } from './fixtures.ts';

test('a refused form keeps what was typed and marks the field', async ({ page, doorward, expectedStatuses }) => {
  expectedStatuses.push(400);
  await doorward.admin.createTenant('First', { external_id: 'org_1' });
  await signIn(page, '/admin/tenants/new');
  await page.getByLabel('Name').fill('Second');
  await page.getByLabel('External ID').fill('org_1');
  await page.getByLabel('Requests a minute').fill('many');
  await press(page, 'Create tenant');
  await expect(page.getByLabel('Requests a minute')).toHaveAccessibleDescription(/whole number/);
  await expect(page.getByLabel('Requests a minute')).toBeFocused();

  await page.getByLabel('Requests a minute').fill('60');
  await press(page, 'Create tenant');
  await expect(page.getByLabel('External ID')).toHaveAttribute('aria-invalid', 'true');
  await expect(page.getByLabel('Name')).toHaveValue('Second');
});

test('a changed limit applies at once, and an emptied one returns to the default', async ({ page, doorward }) => {
  const { tenant, key } = await tenantWithKey(doorward);
  const setLimit = async (limit: string) => {
    await follow(page, 'Edit');
    await page.getByLabel('Requests a minute').fill(limit);
    await press(page, 'Save changes');
    await expect(page.getByRole('status')).toHaveText('Changes saved.');
  };
  await signIn(page, `/admin/tenants/${tenant.id}`);
  await setLimit('1');
  await call(doorward, key.key);
  expect((await call(doorward, key.key)).code).toBe('rate_limited');
  await setLimit('');
  await expect(page.locator('dd', { hasText: 'Default' })).toBeVisible();
});

test('suspending says what it closes, and resuming lets the keys in again', async ({ page, doorward }) => {
  const { tenant, key } = await tenantWithKey(doorward);
  const bystander = await tenantWithKey(doorward, 'Other Co');
  const sockets = [await connect(doorward, key.key), await connect(doorward, key.key)];
  await connect(doorward, bystander.key.key);
  await listed(doorward, 3);
  await signIn(page, `/admin/tenants/${tenant.id}`);
  await follow(page, 'Suspend');
  await expect(page.getByRole('status')).toHaveText('This will close 2 open connections.');
  await press(page, 'Suspend tenant');
  expect(await Promise.all(sockets.map((socket) => socket.closed))).toEqual([4403, 4403]);
  expect((await call(doorward, key.key)).code).toBe('suspended');

  await press(page, 'Resume');
  await expect(page.getByRole('status')).toHaveText('Tenant resumed.');
  expect((await call(doorward, key.key)).status).toBe(200);
});

test('deleting asks first, and cancelling changes nothing', async ({ page, doorward }) => {
  const { tenant, key } = await tenantWithKey(doorward);
  await signIn(page, `/admin/tenants/${tenant.id}/delete`);
  await expect(page.getByText('its 1 active key for good')).toBeVisible();
  await follow(page, 'Cancel');
  expect((await call(doorward, key.key)).status).toBe(200);
  await follow(page, 'Delete');
  await press(page, 'Delete tenant');
  await expect(page.getByText('No tenants yet')).toBeVisible();
  expect((await call(doorward, key.key)).code).toBe('invalid_api_key');
});

test('paging keeps the search', async ({ page, doorward }) => {
  await doorward.admin.createTenant('Unrelated');
  for (let number = 1; number <= 52; number++) await doorward.admin.createTenant(`Shop ${number}`);
  await signIn(page, '/admin/tenants');
  await page.getByRole('searchbox').fill('shop');
  await press(page, 'Search');
  await expect(page).toHaveURL('/admin/tenants?q=shop');
  await expect(rows(page)).toHaveCount(50);
  await follow(page, 'Next page');
  await expect(rows(page)).toContainText(['Shop 2', 'Shop 1']);
  await expect(rows(page)).toHaveCount(2);
  await follow(page, 'First page');
  await expect(rows(page)).toHaveCount(50);
});

test('markup in a name stays text', async ({ page, doorward }) => {
  const name = `"><img src=x> </title><b>&amp;`;
  await tenantWithKey(doorward, name);
  await signIn(page, '/admin/keys');
  await follow(page, name);
  await expect(heading(page)).toHaveText(name);
  await expect(page).toHaveTitle(`${name} · Doorward`);
  await follow(page, 'Edit');
  await expect(page.getByLabel('Name')).toHaveValue(name);
});
