import { once } from 'node:events';
import { expect, type Page } from '@playwright/test';
import WebSocket from 'ws';
import type { Doorward } from '../../support/doorward.ts';

export interface Identity {
  provider: string;
  user_id: string;
  email: string | null;
  name: string | null;
  role: string | null;
  session_id: string | null;
}

type Headers = Record<string, string>;

export const bearer = (token: string): Headers => ({ authorization: `Bearer ${token}` });

/** `200`, or for an error its status and code, such as `401 invalid_session`. */
export async function outcome(url: string, headers: Headers): Promise<string> {
  const response = await fetch(url, { headers });
  const { code } = (await response.json()) as { code?: string };
  return response.ok ? `${response.status}` : `${response.status} ${code}`;
}

export async function identity(node: Doorward, headers: Headers): Promise<Identity> {
  const response = await fetch(`${node.url}/auth/me`, { headers });
  expect(response.status).toBe(200);
  return (await response.json()) as Identity;
}

/** Opens `/ws`. `closed` resolves to the close code and reason, such as `4401 invalid_session`. */
export async function openSocket(node: Doorward, headers: Headers): Promise<{ closed: Promise<string> }> {
  const socket = new WebSocket(`${node.wsUrl}/ws`, { headers });
  const closed = new Promise<string>((resolve) => socket.on('close', (code, reason) => resolve(`${code} ${reason.toString()}`)));
  await once(socket, 'message');
  return { closed };
}

/** The browser's session, as a header for other clients. */
export async function sessionOf(page: Page): Promise<Headers> {
  const cookie = (await page.context().cookies()).find(({ name }) => name === 'doorward_session');
  expect(cookie).toMatchObject({ httpOnly: true, sameSite: 'Lax', path: '/' });
  return { cookie: `doorward_session=${cookie?.value}` };
}

/** The identity that the page at `/api/me` shows. */
export async function shownIdentity(page: Page): Promise<Identity> {
  return JSON.parse(await page.locator('pre').innerText()) as Identity;
}
