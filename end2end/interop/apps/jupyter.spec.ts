import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { expect } from '@playwright/test';
import { WebSocket } from 'ws';
import { startJupyter } from '../../services/python.ts';
import { get, newKey, signIn, test } from './fixtures.ts';

const TOKEN = 'the-jupyter-token';

test("a client sends a key beside Jupyter's token, and runs code over a kernel's socket", async ({ own, protect }) => {
  const jupyter = own(await startJupyter(TOKEN));
  const doorward = await protect({ upstream: jupyter.url });
  const { id, key } = await newKey(doorward);
  const kernels = `${doorward.url}/api/kernels`;
  const headers = { 'x-api-key': key, authorization: `token ${TOKEN}` };

  expect((await get(kernels, { 'x-api-key': key })).status).toBe(403);
  expect((await get(kernels, { authorization: `token ${TOKEN}` })).status).toBe(401);
  const kernel = (await (await fetch(kernels, { method: 'POST', headers })).json()) as { id: string };

  const socket = new WebSocket(`${doorward.wsUrl}/api/kernels/${kernel.id}/channels`, { headers });
  const contents: unknown[] = [];
  socket.on('message', (data: Buffer) => contents.push((JSON.parse(data.toString()) as { content: unknown }).content));
  await once(socket, 'open');
  const header = { msg_id: randomUUID(), msg_type: 'execute_request', session: randomUUID(), version: '5.3' };
  socket.send(JSON.stringify({ channel: 'shell', header, parent_header: {}, metadata: {}, content: { code: '6 * 7', silent: false } }));
  await expect.poll(() => contents, { timeout: 60_000 }).toContainEqual(expect.objectContaining({ data: { 'text/plain': '42' } }));

  const closed = once(socket, 'close');
  await doorward.admin.revokeKey(id);
  expect((await closed)[0]).toBe(4401);
});

test("JupyterLab sends its token beside a signed-in user's cookie, and runs a cell", async ({ own, protectSite, page }) => {
  // Jupyter refuses any Host that it was not told about.
  const jupyter = own(await startJupyter(TOKEN, '--ServerApp.local_hostnames=app.test'));
  const { site } = await protectSite({ upstream: jupyter.url });
  const withToken = page.waitForResponse((response) => response.request().headers().authorization === `token ${TOKEN}`);

  await signIn(page, `${site}/lab?token=${TOKEN}`);
  expect((await withToken).ok()).toBe(true);
  await page.locator('.jp-LauncherCard[data-category=Notebook]').click();
  await page.getByText('| Idle').waitFor();
  await page.locator('.jp-Notebook').getByRole('textbox').fill('6 * 7');
  await page.keyboard.press('Shift+Enter');
  await expect(page.locator('.jp-OutputArea-output')).toHaveText('42');
});
