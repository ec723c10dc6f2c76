import { buildSchema } from 'graphql';
import { useServer } from 'graphql-ws/use/ws';
import { Server as SocketIoServer } from 'socket.io';
import { WebSocketServer } from 'ws';
import { type HttpServer, serveHttp } from '../support/http.ts';

/** A Socket.IO server that answers the event `whoami` with the caller's tenant and the URL of its handshake. */
export async function startSocketIo(): Promise<HttpServer> {
  const http = await serveHttp();
  const io = new SocketIoServer(http.server);
  io.on('connection', (socket) => {
    const { headers, url } = socket.handshake;
    socket.on('whoami', (reply: (caller: unknown) => void) => reply({ tenant: headers['x-tenant-id'], url }));
  });
  return { ...http, stop: () => void io.close() };
}

/** A graphql-ws server whose subscription `tenant` sends the caller's tenant once, and then stays open. */
export async function startGraphqlWs(): Promise<HttpServer> {
  const http = await serveHttp();
  const schema = buildSchema('type Query { unused: String } type Subscription { tenant: String }');
  async function* tenant(_: unknown, context: { tenant: string }) {
    yield context;
    await new Promise(() => undefined);
  }
  useServer(
    { schema, roots: { subscription: { tenant } }, context: ({ extra }) => ({ tenant: extra.request.headers['x-tenant-id'] }) },
    new WebSocketServer({ server: http.server }),
  );
  return http;
}
