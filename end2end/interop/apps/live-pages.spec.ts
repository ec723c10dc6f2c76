import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { expect } from '@playwright/test';
import { startStreamlit } from '../../services/python.ts';
import { startVite } from '../../services/vite.ts';
import { signIn, test } from './fixtures.ts';

test('a Streamlit page reacts to a click, and knows who is signed in', async ({ own, protectSite, page }) => {
  const streamlit = own(await startStreamlit());
  const { site } = await protectSite({ upstream: streamlit.url });

  await signIn(page, site);
  await page.getByRole('button', { name: 'Greet' }).click();
  await expect(page.getByText('Hello, alice')).toBeVisible();
});

test('Vite replaces a module in the open page, over a socket that Doorward carries', async ({ own, protectSite, page }) => {
  const module = (word: string) => `document.body.append('${word} '); import.meta.hot.accept();`;
  const vite = own(await startVite({ 'index.html': '<body><script type="module" src="/main.js"></script>', 'main.js': module('first') }));
  // Vite refuses any Host that it was not told about.
  const { doorward, site } = await protectSite({ upstream: vite.url, settings: ['preserve_host = false'] });
  const connected = page.waitForEvent('console', (message) => message.text() === '[vite] connected.');

  await signIn(page, site);
  await connected;
  await expect.poll(() => doorward.admin.list('/connections')).toMatchObject([{ kind: 'websocket', user_id: 'alice' }]);
  writeFileSync(path.join(vite.folder, 'main.js'), module('second'));
  // A reload would have lost the first word.
  await expect(page.locator('body')).toHaveText('first second');
});
