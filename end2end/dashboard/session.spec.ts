import { ADMIN_TOKEN } from '../support/doorward.ts';
import { expect, follow, heading, press, signIn, test } from './fixtures.ts';

test('a wrong token is refused beside its field, and the right one leads to the page asked for', async ({ page, expectedStatuses }) => {
  expectedStatuses.push(401);
  await page.goto('/admin/audit?outcome=denied');
  await page.getByLabel('Admin token').fill('wrong');
  await press(page, 'Sign in');
  await expect(page.getByLabel('Admin token')).toHaveAccessibleDescription('That is not the admin token.');
  await page.getByLabel('Admin token').fill(ADMIN_TOKEN);
  await press(page, 'Sign in');
  await expect(page).toHaveURL('/admin/audit?outcome=denied');
});

test('signing out ends the session, also for a form open in another tab', async ({ page, context, doorward }) => {
  await signIn(page);
  const other = await context.newPage();
  await other.goto('/admin/tenants/new');
  await press(page, 'Sign out');
  await expect(heading(page)).toHaveText('Sign in');

  await other.getByLabel('Name').fill('Too late');
  await press(other, 'Create tenant');
  await expect(other.getByText('Your session has ended')).toBeVisible();
  expect(await doorward.admin.list('/tenants')).toEqual([]);
});

test('the theme switch overrides the system and is remembered', async ({ page }) => {
  await page.emulateMedia({ colorScheme: 'light' });
  await signIn(page);
  await expect(page.locator('body')).toHaveCSS('background-color', 'rgb(248, 249, 251)');
  await press(page, 'Theme');
  await follow(page, 'Tenants');
  await expect(page.locator('body')).toHaveCSS('background-color', 'rgb(15, 17, 21)');
});

test('a tenant can be created and searched for with the keyboard alone', async ({ page }) => {
  await signIn(page, '/admin/tenants');
  await page.keyboard.press('Tab');
  await expect(page.getByRole('link', { name: 'Skip to content' })).toBeFocused();
  for (const key of ['Enter', 'Tab', 'Enter']) await page.keyboard.press(key);
  await expect(page.getByLabel('Name')).toBeFocused();
  await page.keyboard.type('Typed Ltd\n');
  await expect(heading(page)).toHaveText('Typed Ltd');

  await page.goto('/admin/tenants');
  await page.keyboard.type('/typed\n');
  await expect(page).toHaveURL('/admin/tenants?q=typed');
});
