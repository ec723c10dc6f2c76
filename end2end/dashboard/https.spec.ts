import { ADMIN_TOKEN, startDoorward } from '../support/doorward.ts';
import { expect, press, signIn, test as base } from './fixtures.ts';

const test = base.extend({
  doorward: async ({ postgres, database }, use) => {
    const env = { DATABASE_URL: await postgres.createDatabase(database) };
    const doorward = await startDoorward({ config: 'public_url = "https://api.example.com"', env });
    await use(doorward);
    await doorward.stop();
  },
  // A name for this machine that the browser does not treat as secure, as it does localhost.
  launchOptions: ({ launchOptions }, use) =>
    use({ ...launchOptions, args: [...(launchOptions.args ?? []), '--host-resolver-rules=MAP gateway.test 127.0.0.1'] }),
});

test('over http, the sign-in page says that it needs https and gives the address', async ({ context, doorward }) => {
  const page = await context.newPage();
  await page.goto(`${doorward.url.replace('127.0.0.1', 'gateway.test')}/admin`);
  await expect(page.getByRole('status')).toContainText('The dashboard needs https.');
  await page.getByLabel('Admin token').fill(ADMIN_TOKEN);
  await press(page, 'Sign in');
  await expect(page.getByLabel('Admin token')).toBeEmpty();
  await expect(page.getByRole('status').getByRole('link')).toHaveAttribute('href', 'https://api.example.com/admin');
});

test('on localhost, sign-in works over http and nothing warns', async ({ page }) => {
  await page.goto('/admin');
  await expect(page.getByLabel('Admin token')).toBeVisible();
  await expect(page.getByRole('status')).toHaveCount(0);
  await signIn(page);
});
