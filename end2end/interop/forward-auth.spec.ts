import { on, once } from 'node:events';
import { readFileSync } from 'node:fs';
import http, { type IncomingMessage, type OutgoingHttpHeaders } from 'node:http';
import path from 'node:path';
import { text } from 'node:stream/consumers';
import { expect, test } from '@playwright/test';
import { SignJWT } from 'jose';
import { WebSocket } from 'ws';
import { type Mirrored, startMirror } from '../services/mirror.ts';
import { OIDC_CLIENT, startOidc } from '../services/oidc.ts';
import { startCaddy, startEnvoy, startNginx } from '../services/proxies.ts';
import { startTraefikStandIn } from '../services/traefik.ts';
import { type Doorward, startDoorward } from '../support/doorward.ts';
import { freePort, loopbackUrl } from '../support/ports.ts';
import { ROOT } from '../support/programs.ts';

const PROXIES = [
  { proxy: 'nginx', file: 'nginx.conf', start: startNginx },
  { proxy: 'caddy', file: 'Caddyfile', start: startCaddy },
  { proxy: 'envoy', file: 'envoy.yaml', start: startEnvoy },
  { proxy: 'traefik', file: 'traefik.yaml', start: startTraefikStandIn },
];
const IDENTITY = ['user-id', 'user-email', 'user-role', 'tenant-id', 'api-key-id', 'auth-scopes', 'auth-provider', 'auth-token']
  .concat('service-key')
  .map((name) => `x-${name}`);
const SECRET = 'jwt-secret-for-tests-0123456789abcdef';
const SERVICE_KEY = 'service-key-for-tests-0123456789abcdef';
const APP = 'https://app.example.com';

const additions = (issuer: string) => `
[[routes]]
path = "/reports/*"
scopes = ["reports"]

[cors]
origins = ["${APP}"]

[providers.app]
kind = "jwt"
secret = "${SECRET}"

[providers.sso]
kind = "oidc"
issuer = "${issuer}"
client_id = "${OIDC_CLIENT.id}"
client_secret = "${OIDC_CLIENT.secret}"
`;

for (const { proxy, file, start } of PROXIES) {
  test.describe(proxy === 'traefik' ? "a stand-in that makes Traefik's documented requests" : proxy, () => {
    const running: { stop(): unknown }[] = [];
    let doorward: Doorward;
    let url: string;

    test.beforeAll(async () => {
      const backend = await startMirror();
      const ports: Record<string, number> = { 8000: await freePort(), 8080: await freePort(), 3000: backend.port };
      const sample = (name: string) =>
        readFileSync(path.join(ROOT, 'deploy/forward-auth', name), 'utf8').replace(/\b(8000|8080|3000)\b/g, (port) => `${ports[port]}`);
      url = loopbackUrl(ports[8000]);
      const oidc = await startOidc({ redirectUris: [`${url}/auth/callback`] });
      running.push(backend, oidc);
      const config = sample('doorward.toml').replace('"nginx"', `"${proxy}"`) + additions(oidc.url);
      running.push((doorward = await startDoorward({ config, port: ports[8080], env: { SERVICE_KEY } })));
      running.push(await start({ port: ports[8000], config: sample(file) }));
    });

    test.afterAll(async () => {
      for (const service of running.splice(0).reverse()) await service.stop();
    });

    /** From an address that is not the proxy's, and with the target exactly as given. */
    async function ask(target: string, headers: OutgoingHttpHeaders = {}, method = 'GET', body?: string) {
      const request = http.request(url, { path: target, method, headers, localAddress: '127.0.0.2', agent: false });
      const [answer] = (await once(request.end(body), 'response')) as [IncomingMessage];
      const content = await text(answer);
      const json = (content.startsWith('{') ? JSON.parse(content) : {}) as Mirrored & { code?: string };
      return { status: answer.statusCode, headers: answer.headers, json };
    }

    async function newKey(perMinute?: number) {
      const tenant = await doorward.admin.createTenant('Example', { rate_limit_per_minute: perMinute });
      return { tenant: tenant.id, ...(await doorward.admin.createKey(tenant.id, { scopes: ['read', 'write'] })) };
    }

    test('a key passes, and the backend gets its identity in its place', async () => {
      const { id, key, tenant } = await newKey();
      for (const credential of [{ 'x-api-key': key }, { authorization: `Bearer ${key}` }]) {
        const { status, json } = await ask('/a%2Fb?q=%26+x', { ...credential, 'x-forwarded-for': '192.0.2.1' }, 'POST', 'hello');
        expect(status).toBe(200);
        expect(json).toMatchObject({ method: 'POST', url: '/a%2Fb?q=%26+x', body: 'hello' });
        expect(identity(json)).toEqual({
          'x-auth-provider': 'api_key',
          'x-tenant-id': tenant,
          'x-api-key-id': id,
          'x-auth-scopes': 'read write',
          'x-service-key': SERVICE_KEY,
        });
        expect(JSON.stringify(json)).not.toContain(key);
        const rows = () => doorward.admin.audit({ request_id: String(json.headers['x-request-id']) });
        await expect.poll(rows).toMatchObject([{ method: 'POST', path: '/a%2Fb', ip: '127.0.0.2' }]);
      }
    });

    test('a key passes as the password of Basic authentication, and stays out of the backend', async () => {
      const { id, key } = await newKey();
      const basic = (password: string) => ({ authorization: `Basic ${btoa(`user:${password}`)}` });
      const { json } = await ask('/x', basic(key));
      expect(json.headers).toMatchObject({ 'x-api-key-id': id });
      expect(json.headers).not.toHaveProperty('authorization');
      expect(await ask('/x', basic('dw_unknown'))).toMatchObject({ status: 401, json: { code: 'invalid_api_key' } });
    });

    // nginx is the one that reports a Host header other than the name by which it routed.
    if (proxy === 'nginx') {
      test('a full URL as the target is refused, so that a request cannot name two hosts', async () => {
        expect((await ask('/public/x', { host: 'b.test' })).status).toBe(200);
        expect((await ask('http://a.test/public/x', { host: 'b.test' })).status).toBe(400);
      });
    }

    // Traefik has no way to change a query.
    if (proxy !== 'traefik') {
      test('a key in the query of an ordinary request stays out of the backend', async () => {
        const { key } = await newKey();
        for (const target of ['/public/a%2Fb', '/public/a%20b%C3%A9']) {
          expect((await ask(`${target}?api_key=${key}`)).json.url).toBe(target);
        }
        // Caddy 2.6 escapes this one twice. No proxy may take it for the start of the query.
        expect((await ask(`/public/a%3Fb?api_key=${key}`)).json.url).toMatch(/^\/public\/a%(25)?3Fb$/);
        const { json } = await ask(`/x?a=%26+1&api_key=${key}&b=2`, { 'x-api-key': key }, 'POST', 'hello');
        expect(json).toMatchObject({ method: 'POST', url: '/x?a=%26+1&b=2', body: 'hello' });
        expect(JSON.stringify(json)).not.toContain(key);
      });
    }

    test("credential cookies are taken out, and the backend's own credentials stay", async () => {
      const token = await new SignJWT({ sub: 'user-1' }).setProtectedHeader({ alg: 'HS256' }).setExpirationTime('10m').sign(Buffer.from(SECRET));
      const large = `large=${'x'.repeat(6000)}`;
      const { json } = await ask('/page', { cookie: `a=1; accessToken=${token}; ${large}` });
      expect(json.headers).toMatchObject({ 'x-user-id': 'user-1', cookie: `a=1; ${large}` });
      expect((await ask('/page', { cookie: `accessToken=${token}` })).json.headers).not.toHaveProperty('cookie');
      expect((await ask('/public', { authorization: 'Basic YTpi' })).json.headers.authorization).toBe('Basic YTpi');
    });

    test('no identity header from the client reaches the backend, in any spelling', async () => {
      const { key } = await newKey();
      const spellings = IDENTITY.flatMap((name) => [name, name.replaceAll('-', '_'), name.replace(/-(\w+)$/, '_$1')]);
      const forged = Object.fromEntries(spellings.map((name) => [name, ['forged', 'forged']]));
      for (const [target, credential] of [['/public/x', {}], ['/x', { 'x-api-key': key }]] as const) {
        const { status, json } = await ask(target, { ...forged, ...credential, 'x-auth-uri': '/reports' });
        expect([status, json.url]).toEqual([200, target]);
        expect(JSON.stringify(json)).not.toContain('forged');
        expect(json.headers).not.toHaveProperty('x-user-id');
        expect(JSON.stringify((await ask(target, { ...credential, 'x.user.id': 'forged' })).json)).not.toContain('forged');
      }
    });

    test("a client's claim to an address does not reach the backend", async () => {
      const names = ['forwarded', 'x-real-ip', 'x-client-ip', 'client-ip', 'true-client-ip', 'cf-connecting-ip'];
      const { status, json } = await ask('/public', Object.fromEntries(names.map((name) => [name, '192.0.2.1'])));
      expect(status).toBe(200);
      expect(JSON.stringify(json)).not.toContain('192.0.2.1');
    });

    // The stand-in does not act on these headers, so it would show nothing about Traefik.
    if (proxy !== 'traefik') {
      test('Connection neither removes an identity header nor changes the target, and h2c is not passed on', async () => {
        const { key, tenant } = await newKey();
        const named = await ask('/x', { 'x-api-key': key, connection: 'X-Tenant-Id, X-Auth-Uri', 'x-auth-uri': '/reports' });
        expect(named.json).toMatchObject({ url: '/x', headers: { 'x-tenant-id': tenant } });
        const { status, json } = await ask('/public', { connection: 'Upgrade', upgrade: 'h2c' });
        expect(status).toBe(200);
        expect(json.headers).not.toHaveProperty('upgrade');
      });
    }

    test("a denial arrives with its status, JSON body and challenge, whatever the client claims to ask for", async () => {
      const { key } = await newKey();
      const claims = { 'x-forwarded-uri': '/public', 'x-original-uri': '/public', origin: APP };
      for (const [target, credential, status, code, challenge] of [
        ['/x.png', {}, 401, 'missing_credential', 'Bearer'],
        ['/x', { 'x-api-key': 'dw_unknown' }, 401, 'invalid_api_key', 'Bearer error="invalid_token"'],
        ['/reports', { 'x-api-key': key }, 403, 'insufficient_scope', 'Bearer error="insufficient_scope", scope="reports"'],
        ['/public/..%2freports', {}, 400, 'bad_path', undefined],
      ] as const) {
        const { headers, ...answer } = await ask(target, { ...claims, ...credential }, 'POST', 'hello');
        expect(answer).toMatchObject({ status, json: { code, request_id: headers['x-request-id'] } });
        expect(headers['www-authenticate']).toBe(challenge);
        expect(headers).toMatchObject({ 'content-type': 'application/json', 'access-control-allow-origin': APP });
      }
    });

    test('a rate limit is 429 with Retry-After', async () => {
      const credential = { 'x-api-key': (await newKey(1)).key };
      expect((await ask('/x', credential)).status).toBe(200);
      const limited = await ask('/x', credential);
      expect(limited).toMatchObject({ status: 429, json: { code: 'rate_limited' }, headers: { 'ratelimit-limit': '1' } });
      expect(Number(limited.headers['retry-after'])).toBeGreaterThan(0);
    });

    test('a browser is sent to sign in and comes back to its page', async ({ page }) => {
      await page.goto(`${url}/page?tab=2`);
      await page.locator('[name=login]').fill('alice');
      await page.locator('[name=password]').fill('any');
      await page.getByRole('button', { name: 'Sign-in' }).click();
      await page.getByRole('button', { name: 'Continue' }).click();
      await page.waitForURL(`${url}/page?tab=2`);
      const seen = JSON.parse(await page.locator('body').innerText()) as Mirrored;
      expect(seen.headers).toMatchObject({ 'x-auth-provider': 'sso', 'x-user-id': 'alice' });
      expect(seen.headers.cookie ?? '').not.toContain('doorward');
    });

    test("MCP discovery and /auth/me reach Doorward, but a client's own check does not", async () => {
      const metadata = '/.well-known/oauth-protected-resource/mcp';
      expect((await ask('/mcp', {}, 'POST', '{}')).headers['www-authenticate']).toBe(`Bearer resource_metadata="${url}${metadata}"`);
      expect((await ask(metadata)).json).toMatchObject({ resource: `${url}/mcp` });
      const { id, key } = await newKey();
      expect((await ask('/auth/me', { 'x-api-key': key })).json).toMatchObject({ key_id: id });

      const check = { 'x-original-method': 'GET', 'x-original-uri': '/public', 'x-forwarded-method': 'GET', 'x-forwarded-uri': '/public' };
      for (const target of ['/auth/check', '/auth/check/public', '/auth/check/../me', '/auth/%63heck', '/auth//check']) {
        const { status, headers } = await ask(target, check);
        expect(status, target).toBeGreaterThanOrEqual(400);
        expect(headers, target).not.toHaveProperty('x-service-key');
      }
    });

    test('a WebSocket is checked at its handshake, and its key stays out of the backend', async () => {
      const { id, key } = await newKey();
      const base = url.replace('http', 'ws');
      await expect(once(new WebSocket(`${base}/ws`), 'open')).rejects.toThrow('401');

      const ways = [{ target: '/ws', seen: '/ws', protocols: ['chat', `bearer.${key}`] }];
      // Traefik has no way to change a query.
      if (proxy !== 'traefik') {
        ways.push({ target: `/ws?api_key=${key}`, seen: '/ws', protocols: ['chat'] });
        ways.push({ target: `/ws?a=%26+1&api_key=${key}&b={env.HOME}`, seen: '/ws?a=%26+1&b=%7Benv.HOME%7D', protocols: ['chat'] });
      }
      for (const { target, seen, protocols } of ways) {
        const socket = new WebSocket(base + target, protocols);
        const messages = on(socket, 'message');
        const next = async () => ((await messages.next()).value as [Buffer])[0].toString();
        const greeting = await next();
        expect(JSON.parse(greeting)).toMatchObject({ url: seen, headers: { 'x-api-key-id': id } });
        expect(greeting).not.toContain(key);
        expect(socket.protocol).toBe('chat');
        socket.send('hello');
        expect(await next()).toBe('hello');
        socket.close();
        await once(socket, 'close');
      }
    });

    test('nothing passes while Doorward is down', async () => {
      await doorward.halt();
      expect((await ask('/public')).status).toBeGreaterThanOrEqual(500);
    });
  });
}

function identity({ headers }: Mirrored) {
  return Object.fromEntries(Object.entries(headers).filter(([name]) => IDENTITY.includes(name)));
}
