import { once } from 'node:events';
import http, { type IncomingHttpHeaders, type IncomingMessage } from 'node:http';
import { text } from 'node:stream/consumers';
import { WebSocketServer } from 'ws';
import { freePort } from '../support/ports.ts';

export interface Mirrored {
  method: string;
  url: string;
  headers: IncomingHttpHeaders;
  body?: string;
}

/** A backend that answers with the request as JSON. On a WebSocket it sends that, then echoes. */
export async function startMirror(): Promise<{ port: number; stop(): void }> {
  const mirror = ({ method, url, headers }: IncomingMessage, body?: string) => JSON.stringify({ method, url, headers, body });
  const server = http.createServer((request, response) => {
    text(request).then(
      (body) => response.end(mirror(request, body)),
      () => response.destroy(),
    );
  });
  new WebSocketServer({ server }).on('connection', (socket, request) => {
    socket.send(mirror(request));
    socket.on('message', (data, binary) => socket.send(data, { binary }));
  });
  const port = await freePort();
  await once(server.listen(port, '127.0.0.1'), 'listening');
  return { port, stop: () => server.close().closeAllConnections() };
}
