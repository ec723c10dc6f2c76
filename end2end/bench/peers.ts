// What Doorward is measured against. Each answers /direct itself and proxies /proxy.
import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { startEnvoy, startNginx } from '../services/proxies.ts';
import { doorwardBinary } from '../support/doorward.ts';
import { freePort, isListening } from '../support/ports.ts';
import { findProgram } from '../support/programs.ts';
import { scratchFolder } from '../support/scratch.ts';
import { Server } from '../support/server.ts';
import { AUDIENCE, type Credentials, ISSUER } from './credentials.ts';

/** Also publishes the key set. */
export async function startUpstream(credentials: Credentials): Promise<Server> {
  const port = await freePort();
  const config = `server {
    listen 127.0.0.1:${port} backlog=4096;
    keepalive_requests 100000000;
    location /jwks { return 200 '${credentials.keySet}'; }
    location / { return 200 ok; }
  }`;
  return startNginx({ port, config });
}

/** With its token cache on and large enough, and with no access log, statistics or request ids. */
export async function envoy(credentials: Credentials, upstream: Server): Promise<Server> {
  const port = await freePort();
  const typed = (name: string, type: string, config: object) => ({
    name,
    typed_config: { '@type': `type.googleapis.com/envoy.extensions.filters.${type}`, ...config },
  });
  const address = (port_value: number) => ({ socket_address: { address: '127.0.0.1', port_value } });
  const provider = {
    issuer: ISSUER,
    audiences: [AUDIENCE],
    local_jwks: { inline_string: credentials.keySet },
    jwt_cache_config: { jwt_cache_size: 100_000 },
    claim_to_headers: [
      { header_name: 'x-user-id', claim_name: 'sub' },
      { header_name: 'x-user-email', claim_name: 'email' },
    ],
  };
  const routes = [
    { match: { prefix: '/direct' }, direct_response: { status: 200, body: { inline_string: 'ok' } } },
    { match: { prefix: '/' }, route: { cluster: 'upstream' } },
  ];
  const manager = typed('http', 'network.http_connection_manager.v3.HttpConnectionManager', {
    stat_prefix: 'bench',
    generate_request_id: false,
    route_config: { virtual_hosts: [{ name: 'all', domains: ['*'], routes }] },
    http_filters: [
      typed('envoy.filters.http.jwt_authn', 'http.jwt_authn.v3.JwtAuthentication', {
        providers: { app: provider },
        rules: [{ match: { prefix: '/' }, requires: { provider_name: 'app' } }],
      }),
      typed('envoy.filters.http.router', 'http.router.v3.Router', { dynamic_stats: false }),
    ],
  });
  const endpoints = [{ lb_endpoints: [{ endpoint: { address: address(upstream.port) } }] }];
  const bootstrap = {
    stats_config: { stats_matcher: { reject_all: true } },
    static_resources: {
      listeners: [{ address: address(port), filter_chains: [{ filters: [manager] }] }],
      clusters: [{ name: 'upstream', load_assignment: { cluster_name: 'upstream', endpoints } }],
    },
  };
  return startEnvoy({ port, config: JSON.stringify(bootstrap) });
}

/** Without `credentials` it checks nothing. */
export async function haproxy(upstream: Server, credentials?: Credentials): Promise<Server> {
  const [port, folder] = [await freePort(), scratchFolder('haproxy')];
  const claim = (name: string) => `http_auth_bearer,jwt_payload_query('$.${name}')`;
  const checks = credentials && [
    `set-var(txn.alg) http_auth_bearer,jwt_header_query('$.alg')`,
    'deny deny_status 401 unless { var(txn.alg) -m str RS256 ES256 }',
    ...(['RS256', 'ES256'] as const).map((alg) => {
      const verify = `http_auth_bearer,jwt_verify(${alg},"${credentials.publicKeyFile(alg)}")`;
      return `deny deny_status 401 if { var(txn.alg) -m str ${alg} } !{ ${verify} -m int 1 }`;
    }),
    `deny deny_status 401 unless { ${claim('iss')} -m str ${ISSUER} } { ${claim('aud')} -m str ${AUDIENCE} }`,
    'set-var(txn.now) date()',
    `deny deny_status 401 unless { http_auth_bearer,jwt_payload_query('$.exp','int'),sub(txn.now) -m int gt 0 }`,
  ];
  const identity = credentials && [
    `set-header x-user-id %[${claim('sub')}]`,
    `set-header x-user-email %[${claim('email')}]`,
    'del-header authorization',
  ];
  const direct = 'return status 200 content-type text/plain string ok if { path_beg /direct }';
  const rules = [...(checks ?? []), direct, ...(identity ?? [])].map((rule) => `http-request ${rule}`);
  const lines = [
    ...['global', 'nbthread 1', 'maxconn 1000'],
    ...['defaults', 'mode http', 'timeout connect 5s', 'timeout client 60s', 'timeout server 60s'],
    ...['listen bench', `bind 127.0.0.1:${port}`, ...rules, 'http-reuse always', `server upstream 127.0.0.1:${upstream.port}`],
  ];
  writeFileSync(path.join(folder, 'haproxy.cfg'), `${lines.join('\n')}\n`);
  const command = { program: findProgram('haproxy'), args: ['-db', '-f', 'haproxy.cfg'] };
  return new Server({ command, port, folder, ready: () => isListening(port) }).start();
}

export async function bareActix(): Promise<Server> {
  const port = await freePort();
  const command = { program: path.join(path.dirname(doorwardBinary()), 'bare-actix'), args: [`127.0.0.1:${port}`] };
  return new Server({ command, port, folder: scratchFolder('bare'), ready: () => isListening(port) }).start();
}
