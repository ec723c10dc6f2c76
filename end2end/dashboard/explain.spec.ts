import { NOW, call, eventually, expect, follow, press, rows, signIn, tenantWithKey, test } from './fixtures.ts';

const STOPPED = 'li:has([aria-label="Stopped here"])';

test('a route can be tried with a credential, which is not shown again', async ({ page, doorward }) => {
  const { tenant, key } = await tenantWithKey(doorward);
  const scoped = await doorward.admin.createKey(tenant.id, { scopes: ['reports:read'] });
  await signIn(page, '/admin/routes');
  await expect(rows(page, '/status')).toContainText('Public');
  await expect(rows(page, 'jwt')).toContainText('app');
  await follow(rows(page, 'reports:read'), 'Try');
  await page.getByLabel('Credential').fill(key.key);
  await press(page, 'Explain');
  await expect(page.getByText('Denied: insufficient_scope')).toBeVisible();
  await expect(page.locator(STOPPED)).toHaveText(/Authorization.*reports:read/);
  await expect(page.getByText(/To fix it:.*scope/)).toBeVisible();
  expect(await page.content()).not.toContain(key.key);

  await page.getByLabel('Credential').fill(scoped.key);
  await press(page, 'Explain');
  await expect(page.getByText('Allowed', { exact: true })).toBeVisible();
  await expect(page.locator(STOPPED)).toHaveCount(0);
});

test('a request id tells what the caller was not told', async ({ page, doorward, expectedStatuses }) => {
  expectedStatuses.push(400);
  const { key } = await tenantWithKey(doorward);
  await doorward.admin.revokeKey(key.id);
  const { requestId } = await call(doorward, key.key);
  await signIn(page, '/admin/explain');
  await page.getByLabel('Request ID').fill('00000000-0000-0000-0000-000000000000');
  await press(page, 'Look up');
  await expect(page.getByLabel('Request ID')).toHaveAttribute('aria-invalid', 'true');

  await page.getByLabel('Request ID').fill(requestId);
  await press(page, 'Look up');
  await expect(page).toHaveURL(`/admin/explain?request_id=${requestId}`);
  await eventually(page, () => expect(page.locator(STOPPED)).toContainText('revoked', NOW));
});
