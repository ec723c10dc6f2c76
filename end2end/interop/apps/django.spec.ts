import { type Page, expect } from '@playwright/test';
import { startDjango } from '../../services/python.ts';
import { signIn, test } from './fixtures.ts';

async function logInToDjango(page: Page): Promise<void> {
  await page.getByLabel('Username').fill('admin');
  await page.getByLabel('Password').fill('secret');
  await page.getByRole('button', { name: 'Log in' }).click();
}

test("a signed-in user reaches Django's /admin/, and its forms pass the CSRF check", async ({ own, protectSite, page }) => {
  const django = own(await startDjango());
  const { site } = await protectSite({ upstream: django.url });

  await signIn(page, `${site}/admin/auth/group/add/`);
  await logInToDjango(page);
  await page.getByLabel('Name:', { exact: true }).fill('Editors');
  await page.getByRole('button', { name: 'Save', exact: true }).click();
  await expect(page.getByText('was added successfully')).toContainText('Editors');
  await expect(page).toHaveURL(`${site}/admin/auth/group/`);
});

test('without preserve_host Django refuses its own form, and the log names the setting', async ({ own, protectSite, page }) => {
  const django = own(await startDjango());
  const { doorward, site } = await protectSite({ upstream: django.url, settings: ['preserve_host = false'] });

  await signIn(page, `${site}/admin/`);
  await logInToDjango(page);
  await expect(page.getByText('Origin checking failed')).toBeVisible();
  await expect.poll(() => doorward.logs()).toContain('preserve_host');
});
