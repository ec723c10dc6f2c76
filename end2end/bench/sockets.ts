// What idle WebSockets cost, and how quickly a suspension closes them.
import assert from 'node:assert/strict';
import { createHash, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { type AddressInfo, type Socket, connect, createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { memoryKiB } from './machine.ts';
import { printTarget } from './report.ts';
import type { Rig } from './rig.ts';

const AT_ONCE = 100;
const FILE_LIMIT = Number(/Max open files\s+(\d+)/.exec(readFileSync('/proc/self/limits', 'utf8'))?.[1] ?? Infinity);

export async function sockets(rig: Rig): Promise<void> {
  // Bare sockets at both ends, since a WebSocket library would be the slowest part.
  const behind: Socket[] = [];
  const upstream = createServer((socket) => void accept(socket).then(() => behind.push(socket))).listen(0, '127.0.0.1', 4096);
  await once(upstream, 'listening');
  for (const [kind, path, limit, files] of [['built-in', '/echo', 30, 1], ['proxied', '/proxy', 60, 2]] as const) {
    const wanted = Math.min(10_000, FILE_LIMIT / files - 2 * AT_ONCE);
    const node = await rig.doorward({ upstream: `http://127.0.0.1:${(upstream.address() as AddressInfo).port}` });
    const tenant = await node.admin.createTenant('Example');
    const { key } = await node.admin.createKey(tenant.id, { scopes: ['read'] });
    const before = memoryKiB(node.process.pid);

    const open: Socket[] = [];
    while (open.length < wanted) {
      open.push(...(await Promise.all(Array.from({ length: AT_ONCE }, () => upgrade(node.port, path, key)))));
    }
    await sleep(5000);
    printTarget(`${open.length} ${kind} sockets, memory for each`, (memoryKiB(node.process.pid) - before) / open.length, limit, ' KiB');

    const closed = Promise.all(open.map((socket) => once(socket, 'data') as Promise<[Buffer]>));
    const toldUpstream = Promise.all(behind.map((socket) => once(socket, 'data') as Promise<[Buffer]>));
    const started = performance.now();
    await node.admin.call('PATCH', `/tenants/${tenant.id}`, { suspended: true });
    const [frames, upstreamFrames] = await Promise.all([closed, toldUpstream]);
    printTarget(`${open.length} ${kind} sockets, closed on all sides in`, (performance.now() - started) / 1000, 1, ' s');
    assert.ok(frames.every(([frame]) => frame[0] === 0x88 && frame.readUInt16BE(2) === 4403));
    assert.equal(upstreamFrames.filter(([frame]) => frame[0] === 0x88).length, kind === 'proxied' ? open.length : 0);
    open.forEach((socket) => socket.destroy());
    await rig.finish();
  }
  upstream.close();
}

async function upgrade(port: number, path: string, key: string): Promise<Socket> {
  const socket = connect({ port, host: '127.0.0.1', allowHalfOpen: true });
  const nonce = randomBytes(16).toString('base64');
  const lines = ['host: localhost', 'connection: upgrade', 'upgrade: websocket', 'sec-websocket-version: 13'];
  socket.write([`GET ${path} HTTP/1.1`, ...lines, `sec-websocket-key: ${nonce}`, `x-api-key: ${key}`, '\r\n'].join('\r\n'));
  const [answer] = (await once(socket, 'data')) as [Buffer];
  assert.match(answer.toString('latin1'), /^HTTP\/1.1 101/);
  return socket;
}

async function accept(socket: Socket): Promise<void> {
  socket.on('error', () => socket.destroy());
  const [request] = (await once(socket, 'data')) as [Buffer];
  const nonce = /sec-websocket-key: (\S+)/.exec(request.toString('latin1'))?.[1] ?? '';
  const proof = createHash('sha1').update(`${nonce}258EAFA5-E914-47DA-95CA-C5AB0DC85B11`).digest('base64');
  socket.write(`HTTP/1.1 101 OK\r\nconnection: upgrade\r\nupgrade: websocket\r\nsec-websocket-accept: ${proof}\r\n\r\n`);
}
