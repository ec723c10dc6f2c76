import { once } from 'node:events';
import http, { type IncomingMessage, type ServerResponse } from 'node:http';
import { freePort, loopbackUrl } from './ports.ts';

export interface HttpServer {
  server: http.Server;
  port: number;
  url: string;
  stop(): void;
}

type Handler = (request: IncomingMessage, response: ServerResponse) => void | Promise<void>;

/** Serves HTTP on loopback, in this process. A handler that fails drops its connection. */
export async function serveHttp(handler: Handler = (_, response) => void response.writeHead(404).end()): Promise<HttpServer> {
  const server = http.createServer((request, response) => {
    Promise.resolve(handler(request, response)).catch(() => response.destroy());
  });
  const port = await freePort();
  await once(server.listen(port, '127.0.0.1'), 'listening');
  return { server, port, url: loopbackUrl(port), stop: () => server.close().closeAllConnections() };
}
