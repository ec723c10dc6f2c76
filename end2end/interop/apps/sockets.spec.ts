import { expect } from '@playwright/test';
import { type ClientOptions, createClient } from 'graphql-ws';
import { type ManagerOptions, type Socket, type SocketOptions, io } from 'socket.io-client';
import { WebSocket } from 'ws';
import { startGraphqlWs, startSocketIo } from '../../services/sockets.ts';
import { newKey, test } from './fixtures.ts';

test.describe('Socket.IO', () => {
  const connect = (url: string, options: Partial<ManagerOptions & SocketOptions>) => io(url, { reconnection: false, ...options });
  const next = (socket: Socket, event: string) => new Promise((resolve) => socket.once(event, resolve));

  test('polls with a key in a header, upgrades, and is disconnected when the key is revoked', async ({ own, protect }) => {
    const doorward = await protect({ upstream: own(await startSocketIo()).url });
    const { id, key, tenant } = await newKey(doorward);

    const socket = connect(doorward.url, { extraHeaders: { 'x-api-key': key } });
    expect(await socket.emitWithAck('whoami')).toMatchObject({ tenant, url: expect.stringContaining('transport=polling') });
    await expect.poll(() => socket.io.engine.transport.name).toBe('websocket');
    await doorward.admin.revokeKey(id);
    await expect.poll(() => socket.connected).toBe(false);
  });

  test('is refused with a key in `auth`, and served with it in the query of a WebSocket', async ({ own, protect }) => {
    const doorward = await protect({ upstream: own(await startSocketIo()).url });
    const { key, tenant } = await newKey(doorward);

    expect(await next(connect(doorward.url, { auth: { token: key } }), 'connect_error')).toMatchObject({ description: 401 });
    const socket = connect(doorward.url, { transports: ['websocket'], query: { api_key: key } });
    expect(await socket.emitWithAck('whoami')).toEqual({ tenant, url: expect.not.stringContaining(key) });
    socket.close();
  });
});

test('graphql-ws is refused with a key in its first message, and served with it in the URL until it is revoked', async ({ own, protect }) => {
  const doorward = await protect({ upstream: own(await startGraphqlWs()).url });
  const { id, key, tenant } = await newKey(doorward);
  const subscribe = (options: ClientOptions) =>
    createClient({ webSocketImpl: WebSocket, retryAttempts: 0, ...options }).iterate({ query: 'subscription { tenant }' });

  const refused = subscribe({ url: doorward.wsUrl, connectionParams: { authorization: `Bearer ${key}` } });
  await expect(refused.next()).rejects.toMatchObject({ message: 'Unexpected server response: 401' });

  const events = subscribe({ url: `${doorward.wsUrl}/?api_key=${key}` });
  expect((await events.next()).value).toEqual({ data: { tenant } });
  await Promise.all([expect(events.next()).rejects.toMatchObject({ code: 4401 }), doorward.admin.revokeKey(id)]);
});
