import { readFile } from 'node:fs/promises';
import { NOW, call, eventually, expect, follow, press, rows, signIn, tenantWithKey, test } from './fixtures.ts';

test('every figure of the overview leads to its rows', async ({ page, doorward }) => {
  const { tenant, key } = await tenantWithKey(doorward);
  await doorward.admin.createKey(tenant.id, { name: 'Soon', expires_at: new Date(Date.now() + 3 * 86_400_000).toISOString() });
  for (const path of ['/api/me', '/api/me', '/api/reports/1']) await call(doorward, key.key, path);
  await signIn(page);
  const card = (title: string) => page.locator('section', { has: page.getByRole('heading', { name: title }) });
  const totals = () => expect(page.locator('.figure strong')).toHaveText(['2', '1', '0', '0'], NOW);
  await eventually(page, totals);
  for (const period of ['1 hour', '30 days']) {
    await follow(page, period);
    await eventually(page, totals);
  }
  await expect(card('Keys about to expire').getByRole('listitem')).toHaveText([/Soon.*in 3 days/]);
  await expect(card('Health').getByRole('listitem')).toHaveText([/Node.*Healthy/, /api_key.*Healthy/, /app.*Healthy/, /Audit.*Healthy/]);

  const count = (title: string, name: string) => card(title).getByRole('link', { name, exact: true });
  const links = [
    [page.locator('.figure.allowed'), /auth_success/, 2],
    [page.locator('.figure.denied'), /insufficient_scope/, 1],
    [count('Top denial reasons', '1'), /insufficient_scope/, 1],
    [count('Top tenants', '3'), /GET \/api\//, 3],
    [count('Most denied addresses', '1'), /insufficient_scope/, 1],
    [page.locator('.chart a', { hasText: '1 denied' }), /insufficient_scope/, 1],
  ] as const;
  for (const [link, text, matches] of links) {
    await link.click();
    await expect(rows(page).filter({ hasText: text })).toHaveCount(matches);
    await page.goBack();
  }
});

test('filters live in the URL, and carry over to paging and export', async ({ page, doorward }) => {
  const { key } = await tenantWithKey(doorward);
  await call(doorward);
  for (let request = 0; request < 53; request++) await call(doorward, key.key);
  await expect.poll(() => doorward.admin.audit({ event: 'api_key.auth_success' })).toHaveLength(53);
  await signIn(page, '/admin/audit');
  await expect(page.getByText('Sealed', { exact: true })).toBeVisible();
  await page.getByLabel('Outcome').selectOption('Allowed');
  await page.getByLabel('Address').fill('127.0.0.0/8');
  await press(page, 'Filter');
  await expect(page).toHaveURL('/admin/audit?outcome=allowed&ip=127.0.0.0%2F8');
  await expect(rows(page)).toHaveCount(50);
  await follow(page, 'Next page');
  await expect(rows(page)).toHaveCount(3);

  for (const [link, lines] of [['Export CSV', 54], ['Export JSON Lines', 53]] as const) {
    const [download] = await Promise.all([page.waitForEvent('download'), follow(page, link)]);
    expect((await readFile(await download.path(), 'utf8')).trimEnd().split('\n')).toHaveLength(lines);
  }
});

test('a wrong filter is explained beside its field', async ({ page, expectedStatuses }) => {
  expectedStatuses.push(400);
  await signIn(page, '/admin/audit');
  await page.getByText('More filters').click();
  await page.getByLabel('Tenant ID').fill('not-an-id');
  await press(page, 'Filter');
  await expect(page.getByLabel('Tenant ID')).toHaveAccessibleDescription('This is not an id.');
  await expect(page.getByLabel('Tenant ID')).toHaveValue('not-an-id');
});

test('the live tail shows a denial, whose row leads to its explanation', async ({ page, doorward }) => {
  const { key } = await tenantWithKey(doorward);
  await signIn(page, '/admin/audit?outcome=denied');
  await follow(page, 'Live tail');
  await expect(page.getByRole('link', { name: 'Stop live tail' })).toBeVisible();
  const { requestId } = await call(doorward, key.key, '/api/reports/7');
  await rows(page, 'insufficient_scope').getByRole('link').first().click();
  await expect(page.locator('dd', { hasText: requestId })).toBeVisible();
  await follow(page.getByRole('main'), 'Explain');
  await expect(page.getByText('Denied: insufficient_scope')).toBeVisible();
});
