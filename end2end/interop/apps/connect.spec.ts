import { ConnectError, createClient } from '@connectrpc/connect';
import { createConnectTransport, createGrpcWebTransport } from '@connectrpc/connect-node';
import { expect } from '@playwright/test';
import { Counter, startCounter } from '../../services/connect.ts';
import { newKey, test } from './fixtures.ts';

const PROTOCOLS = [
  { protocol: 'Connect', createTransport: createConnectTransport },
  { protocol: 'gRPC-Web', createTransport: createGrpcWebTransport },
];

for (const { protocol, createTransport } of PROTOCOLS) {
  function count(baseUrl: string, key: string, pauseMs: number) {
    const client = createClient(Counter, createTransport({ baseUrl, httpVersion: '1.1' }));
    return client.count({ value: pauseMs }, { headers: { 'x-api-key': key } });
  }

  test(`a ${protocol} stream is listed, and ends with an error when its key is revoked`, async ({ own, protect }) => {
    const doorward = await protect({ upstream: own(await startCounter()).url });
    const { id, key } = await newKey(doorward);
    const listed = () => doorward.admin.list('/connections', { key_id: id });
    const received: number[] = [];
    async function receive(): Promise<void> {
      for await (const { value } of count(doorward.url, key, 100)) received.push(value);
    }

    const ending = receive().catch((error: unknown) => error);
    await expect.poll(() => received.slice(0, 3)).toEqual([1, 2, 3]);
    await expect.poll(listed).toMatchObject([{ kind: 'stream', path: '/test.Counter/Count' }]);
    await doorward.admin.revokeKey(id);
    await expect.poll(listed).toEqual([]);
    expect(await ending).toBeInstanceOf(ConnectError);
  });

  test(`a quiet ${protocol} stream outlives proxy.timeout`, async ({ own, protect }) => {
    const doorward = await protect({ upstream: own(await startCounter()).url, settings: ['proxy.timeout = "2s"'] });
    const { id, key } = await newKey(doorward);

    const messages = count(doorward.url, key, 3000)[Symbol.asyncIterator]();
    expect((await messages.next()).value).toMatchObject({ value: 1 });
    expect((await messages.next()).value).toMatchObject({ value: 2 });
    // Doorward would wait for an open stream when it stops.
    await Promise.all([expect(messages.next()).rejects.toThrow(ConnectError), doorward.admin.revokeKey(id)]);
  });
}
