import { once } from 'node:events';
import http, { type IncomingHttpHeaders, type IncomingMessage } from 'node:http';
import type { Duplex } from 'node:stream';
import { runInNewContext } from 'node:vm';
import type { ProxyOptions } from './proxies.ts';

const HOP_BY_HOP = ['connection', 'keep-alive', 'te', 'trailer', 'transfer-encoding', 'upgrade'];

/**
 * Not Traefik: a stand-in that does with the sample configuration what Traefik documents for its
 * routers and its ForwardAuth middleware. It reads only the settings that the sample uses.
 */
export async function startTraefikStandIn({ port, config }: ProxyOptions): Promise<{ stop(): Promise<void> }> {
  const settings = read(config);

  /** The denial, or else the backend's answer. */
  async function pass(request: IncomingMessage): Promise<[IncomingMessage, Duplex?]> {
    const { method, url = '/' } = request;
    const headers: IncomingHttpHeaders = { ...request.headers };
    for (const name of Object.keys(headers)) {
      if (name.startsWith('x-forwarded-') && !settings.trustsForwarded) delete headers[name];
    }
    headers['x-forwarded-for'] ??= request.socket.remoteAddress;
    headers['x-forwarded-host'] ??= headers.host;
    headers['x-forwarded-proto'] ??= 'http';
    if (runInNewContext(settings.ownRule, { PathPrefix: (prefix: string) => url.startsWith(prefix) })) {
      return answerTo(request.pipe(http.request(settings.doorward, { method, path: url, headers })));
    }

    const described: IncomingHttpHeaders = { 'x-forwarded-method': method, 'x-forwarded-uri': url, ...headers };
    for (const name of [...HOP_BY_HOP, 'host', 'content-length']) delete described[name];
    const [verdict] = await answerTo(http.get(settings.address, { headers: described }));
    if (!String(verdict.statusCode).startsWith('2')) return [verdict];
    verdict.resume();

    const isCopied = (name: string) => settings.copied.includes(name) || settings.copiedPattern.test(name);
    for (const name of Object.keys(headers).filter(isCopied)) delete headers[name];
    for (const name of Object.keys(verdict.headers).filter(isCopied)) headers[name] = verdict.headers[name];
    return answerTo(request.pipe(http.request(settings.backend, { method, path: url, headers })));
  }

  const server = http.createServer((request, response) => {
    pass(request).then(
      ([answer]) => answer.pipe(response.writeHead(answer.statusCode ?? 500, answer.headers)),
      () => response.writeHead(500).end(),
    );
  });
  server.on('upgrade', (request: IncomingMessage, client: Duplex) => {
    const drop = () => client.destroy();
    client.on('error', drop);
    pass(request).then(([answer, backend]) => {
      const lines = Object.entries(answer.headers).map(([name, value]) => `${name}: ${String(value)}\r\n`);
      client.write(`HTTP/1.1 ${answer.statusCode} ${answer.statusMessage}\r\n${lines.join('')}\r\n`);
      (backend ?? answer).on('error', drop).pipe(client);
      if (backend) client.pipe(backend);
      else client.resume();
    }, drop);
  });
  await once(server.listen(port, '127.0.0.1'), 'listening');
  return {
    stop: async () => {
      server.close().closeAllConnections();
      await once(server, 'close');
    },
  };
}

function answerTo(request: http.ClientRequest): Promise<[IncomingMessage, Duplex?]> {
  return new Promise((resolve, reject) => {
    request.on('response', (answer) => resolve([answer])).on('error', reject);
    request.on('upgrade', (answer, socket, early) => {
      socket.unshift(early);
      resolve([answer, socket]);
    });
  });
}

function read(config: string) {
  const values = (key: string) => [...config.matchAll(new RegExp(`^[ -]*${key}: (.+)$`, 'gm'))].map(([, value]) => value);
  const [doorward, backend] = values('url');
  const listed = /authResponseHeaders:\n((?: +- .+\n)+)/.exec(config)?.[1] ?? '';
  return {
    doorward,
    backend,
    address: values('address')[0],
    // A rule's syntax happens to be JavaScript's.
    ownRule: values('rule')[0],
    trustsForwarded: values('trustForwardHeader')[0] === 'true',
    copied: listed.toLowerCase().split(/\s+(?:- )?/),
    copiedPattern: new RegExp(values('authResponseHeadersRegex')[0].replace('(?i)', ''), 'i'),
  };
}
