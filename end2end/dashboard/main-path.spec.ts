import { startDoorward } from '../support/doorward.ts';
import { NOW, call, connect, eventually, expect, follow, heading, press, rows, signIn, test as base } from './fixtures.ts';

// As a new user starts it: no configuration, and the private Postgres.
const test = base.extend({
  doorward: async ({}, use) => {
    const doorward = await startDoorward();
    await use(doorward);
    await doorward.stop();
  },
});

for (const javaScriptEnabled of [true, false]) {
  test.describe(`with JavaScript ${javaScriptEnabled ? 'on' : 'off'}`, () => {
    test.use({ javaScriptEnabled });

    test('a new admin issues a key, revokes it, lifts a block and finds it all in the log', async ({ page, doorward }) => {
      const createKey = async (name: string) => {
        await follow(page, 'New key');
        await page.getByLabel('Name').fill(name);
        await press(page, 'Create key');
        return page.locator('#secret code').innerText();
      };

      await signIn(page);
      await follow(page, 'New tenant');
      await page.getByLabel('Name').fill('Example Co');
      await press(page, 'Create tenant');
      await expect(heading(page)).toHaveText('Example Co');
      const spare = await createKey('Spare');
      await follow(page, 'Done');
      await follow(page, 'Example Co');
      const key = await createKey('Production');
      expect((await call(doorward, key)).status).toBe(200);
      expect((await call(doorward)).status).toBe(401);

      const socket = await connect(doorward, key);
      await follow(page, 'Live connections');
      await eventually(page, () => expect(rows(page)).toContainText(['Example Co / Production'], NOW));
      await follow(page, 'Production');
      await follow(page, 'Revoke');
      await expect(page.getByRole('status')).toHaveText('This will close 1 open connection.');
      await press(page, 'Revoke key');
      await expect(page.getByRole('status')).toHaveText('Key revoked.');
      expect(await socket.closed).toBe(4401);

      for (let repeat = 0; repeat < 12; repeat++) await call(doorward, 'dw_wrong0');
      expect((await call(doorward, spare)).status).toBe(200);
      for (let guess = 0; guess < 10; guess++) await call(doorward, `dw_wrong${guess}`);
      expect((await call(doorward, spare)).code).toBe('ip_blocked');
      await follow(page, 'Blocked IPs');
      await eventually(page, () => expect(rows(page, '127.0.0.1')).toContainText(/Automatic.*1[45] minutes/, NOW));
      await press(page, 'Lift');
      await expect(page.getByText('No address is blocked')).toBeVisible();
      expect((await call(doorward, spare)).status).toBe(200);

      await follow(page, 'Audit log');
      const events = ['api_key.auth_success', 'api_key.auth_failure', 'auth.blocked_ip', 'connection.opened', 'connection.closed'];
      await eventually(page, async () => {
        for (const event of events) await expect(rows(page, event).first()).toBeVisible(NOW);
        // A tenant, two keys, a revocation and a lifted block.
        await expect(rows(page).filter({ hasText: /admin\.(tenant|key|block)/ })).toHaveCount(5, NOW);
      });

      for (const goDown of [() => doorward.halt(), () => doorward.kill()]) {
        await goDown();
        await doorward.start();
        expect((await call(doorward, spare)).status).toBe(200);
        expect((await call(doorward, key)).code).toBe('invalid_api_key');
      }
      await follow(page, 'API keys');
      await expect(rows(page)).toContainText([/Production.*Revoked/, /Spare.*Active/]);
    });
  });
}
