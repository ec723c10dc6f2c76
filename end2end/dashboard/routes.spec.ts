import { freePort, loopbackUrl } from '../support/ports.ts';
import { CONFIG, NOW, eventually, expect, follow, press, rows, signIn, test } from './fixtures.ts';

test('a route shows its hosts and why an upstream is down, but not its headers', async ({ page, doorward }) => {
  await signIn(page, '/admin/explain');
  await expect(page.getByLabel('Path')).toBeVisible();
  await expect(page.getByLabel('Host')).toHaveCount(0);

  const dead = loopbackUrl(await freePort());
  doorward.reload(`${CONFIG}
[[routes]]
hosts = ["*.shop.example.com", "shop.example.com"]
path = "/orders/*"
auth = "public"
upstream = ["${doorward.url}", "${dead}"]
health_path = "/health"
headers = { x-upstream-key = "upstream-secret" }
`);
  await follow(page, 'Routes');
  const route = rows(page, '/orders/*').first();
  await eventually(page, () => expect(route).toContainText(`${doorward.url}${dead} DownCannot connect`, NOW));
  await expect(route.locator('.chip')).toHaveText(['*.shop.example.com', 'shop.example.com']);
  expect(await page.content()).not.toMatch(/x-upstream-key|upstream-secret/);

  await follow(route, 'Try');
  await expect(page.getByLabel('Host')).toHaveValue('any.shop.example.com');
  await press(page, 'Explain');
  await expect(page.getByText('Allowed', { exact: true })).toBeVisible();
  expect(await page.content()).not.toMatch(/x-upstream-key|upstream-secret/);
  await page.getByLabel('Host').fill('');
  await press(page, 'Explain');
  await expect(page.getByText('Denied: no_route')).toBeVisible();
  await expect(page.getByLabel('Host')).toBeEmpty();
});
