// Looks at every page in both themes and at both widths. With SCREENSHOTS set to a folder, it also
// saves a picture of each.
import path from 'node:path';
import { AxeBuilder } from '@axe-core/playwright';
import type { Page } from '@playwright/test';
import { call, connect, expect, listed, press, signIn, tenantWithKey, test, userToken } from './fixtures.ts';
import { seed, seededId } from './seed.ts';

const SECTIONS = ['', '/tenants', '/keys', '/users', '/audit', '/connections', '/blocks'];

const LOOKS = [
  { colorScheme: 'light', width: 1280, axe: true },
  { colorScheme: 'dark', width: 1280, axe: false },
  { colorScheme: 'light', width: 375, axe: false },
  { colorScheme: 'dark', width: 375, axe: true },
] as const;

async function inspect(page: Page, name: string): Promise<void> {
  for (const { colorScheme, width, axe } of LOOKS) {
    const look = `${name}-${colorScheme}-${width}`;
    await page.emulateMedia({ colorScheme });
    await page.setViewportSize({ width, height: 800 });
    const overflow = await page.evaluate(() => document.documentElement.scrollWidth - innerWidth);
    expect.soft(overflow, `${look} scrolls sideways`).toBeLessThanOrEqual(0);
    if (process.env.SCREENSHOTS) {
      await page.screenshot({ path: path.join(process.env.SCREENSHOTS, `${look}.png`), fullPage: true, caret: 'initial' });
    }
    if (!axe) continue;
    const { violations } = await new AxeBuilder({ page }).setLegacyMode().options({ preload: false }).analyze();
    expect.soft(violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`), look).toEqual([]);
  }
}

async function inspectAll(page: Page, state: string, paths: string[]): Promise<void> {
  for (const address of paths) {
    expect((await page.goto(`/admin${address}`))?.status(), address).toBe(200);
    await inspect(page, state + address.replace(/[0-9a-f-]{36}|\d{10,}/, 'id').replace(/\W/g, '-'));
  }
}

test.slow();

test('empty pages fit the screen and are accessible', async ({ page, expectedStatuses }) => {
  expectedStatuses.push(400, 404);
  await page.goto('/admin');
  await inspect(page, 'empty-sign-in');
  await signIn(page);
  const others = ['/tenants/new', '/keys/new', '/keys/import', '/blocks/new', '/routes', '/explain'];
  await inspectAll(page, 'empty', [...SECTIONS, ...others]);
  await press(page, 'Explain');
  await expect(page.getByLabel('Path')).toHaveAttribute('aria-invalid', 'true');
  await inspect(page, 'empty-refused-form');
  await page.goto('/admin/nowhere');
  await inspect(page, 'empty-not-found');
});

test('full pages fit the screen and are accessible', async ({ page, doorward }) => {
  await seed(doorward, { tenants: 14, keys: 30, users: 8, blocks: 5, events: 60_000 });
  const { key } = await tenantWithKey(doorward, 'Example Company With a Name That Goes On '.repeat(2).trim());
  await connect(doorward, key.key);
  await connect(doorward, await userToken('user-1'));
  await listed(doorward, 2);
  const { requestId } = await call(doorward, key.key, '/api/reports/daily');
  await expect.poll(() => doorward.admin.audit({ request_id: requestId })).toHaveLength(1);
  const [row] = await doorward.admin.audit({ request_id: requestId });
  const [connection] = await doorward.admin.list<{ id: string }>('/connections');
  const below = (base: string, ...pages: string[]) => ['', ...pages].map((name) => base + name);

  await signIn(page);
  await inspectAll(page, 'full', [
    ...SECTIONS,
    ...below(`/users/${seededId('user', 0)}`, '/suspend', '/sign-out'),
    ...below(`/tenants/${seededId('tenant', 0)}`, '/edit', '/suspend', '/delete', '/keys/new'),
    `/audit/${row.id}`,
    `/audit?code=rate_limited`,
    `/connections/${connection.id}/disconnect`,
    `/explain?request_id=${requestId}`,
    ...below(`/keys/${seededId('key', 0)}`, '?range=30d', '/revoke', '/rotate'),
  ]);
  await press(page, 'Rotate key');
  await expect(page.locator('#secret')).toBeVisible();
  await inspect(page, 'full-secret');

  await page.goto('/admin/blocks/new?cidr=127.0.0.1');
  await press(page, 'Continue');
  await expect(page.getByRole('status')).toBeVisible();
  await inspect(page, 'full-block-question');

  await page.goto('/admin/keys/import');
  const buffer = Buffer.from('tenant,name,key,notes\nExample Co,Billing,legacy-billing-0123456789,old');
  await page.getByLabel('CSV file').setInputFiles({ name: 'keys.csv', mimeType: 'text/csv', buffer });
  await press(page, 'Preview');
  await expect(page.getByText('Columns left out: notes.')).toBeVisible();
  await inspect(page, 'full-import-preview');
});
