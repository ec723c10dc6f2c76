import { type OAuthClientProvider, UnauthorizedError } from '@modelcontextprotocol/sdk/client/auth.js';
import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StreamableHTTPClientTransport, type StreamableHTTPClientTransportOptions } from '@modelcontextprotocol/sdk/client/streamableHttp.js';
import type { OAuthClientInformationMixed, OAuthTokens } from '@modelcontextprotocol/sdk/shared/auth.js';
import { type Page, expect, test } from '@playwright/test';
import { runMcpConformance, startMcpEverything } from '../services/mcp.ts';
import { startMirror } from '../services/mirror.ts';
import { startOidc } from '../services/oidc.ts';
import { type Doorward, startDoorward } from '../support/doorward.ts';
import { freePort, loopbackUrl } from '../support/ports.ts';
import type { Server } from '../support/server.ts';

const running: { stop(): unknown }[] = [];
let everything: Server;
let doorward: Doorward;

const route = (more = '') => `
[[routes]]
path = "/mcp/*"
upstream = "${everything.url}"
mcp = { tools = { "get-env" = ["mcp:admin"] } }
${more}`;

test.beforeAll(async () => {
  running.push((everything = await startMcpEverything()));
  const port = await freePort();
  const oidc = await startOidc({ resource: `${loopbackUrl(port)}/mcp`, scopes: ['mcp:read', 'mcp:admin'], dynamicRegistration: true });
  running.push(oidc);
  const provider = `[providers.id]\nkind = "jwt"\nissuers = ["${oidc.url}"]\njwks_url = "${oidc.url}/jwks"\n`;
  running.push((doorward = await startDoorward({ port, config: provider + route('scopes = ["mcp:read"]') })));
});

test.afterAll(async () => {
  for (const service of running.splice(0).reverse()) await service.stop();
});

test('the SDK client goes from a bare 401 through sign-in to a tool, and asks for more scope when it needs it', async ({ page }) => {
  const callback = await startMirror();
  running.push(callback);
  const user = new BrowserUser(page, `${loopbackUrl(callback.port)}/callback`);

  const first = newTransport({ authProvider: user });
  await expect(connect(first)).rejects.toThrow(UnauthorizedError);
  await page.locator('[name=login]').fill('alice');
  await page.locator('[name=password]').fill('any');
  await page.getByRole('button', { name: 'Sign-in' }).click();
  await first.finishAuth(await user.consent());

  const transport = newTransport({ authProvider: user });
  const client = await connect(transport);
  const echoed = await client.callTool({ name: 'echo', arguments: { message: 'hi' } });
  expect(echoed.content).toEqual([{ type: 'text', text: 'Echo: hi' }]);
  const reasons = async () => (await doorward.admin.audit({ user_id: 'alice' })).map((row) => row.reason);
  await expect.poll(reasons).toContain('tools/call echo');
  const before = await toolNames(client);
  expect(before).not.toContain('get-env');

  // This provider holds a client to the scopes that it registered with.
  user.forgetRegistration();
  await expect(client.callTool({ name: 'get-env' })).rejects.toThrow(UnauthorizedError);
  await transport.finishAuth(await user.consent());
  expect(JSON.stringify(await client.callTool({ name: 'get-env' }))).toContain('PORT');
  expect((await toolNames(client)).sort()).toEqual([...before, 'get-env'].sort());
  await transport.terminateSession();
  await client.close();
});

test('progress arrives while the tool still runs, and revoking the key ends its streams', async () => {
  const { id, key } = await doorward.admin.createKey((await doorward.admin.createTenant('Example')).id, { scopes: ['mcp:read'] });
  const client = await connect(newTransport({ requestInit: { headers: { 'x-api-key': key } } }));

  // The answer is an hour away, so a proxy that buffers would deliver no event at all.
  const progress: number[] = [];
  const call = client.callTool({ name: 'trigger-long-running-operation', arguments: { duration: 3600, steps: 36_000 } }, undefined, {
    onprogress: (event) => progress.push(event.progress),
  });
  const outcome = call.then(() => 'answered', () => 'ended');
  await expect.poll(() => progress.slice(0, 3)).toEqual([1, 2, 3]);

  // The call's stream, and the one on which the client listens for notifications.
  const streams = () => doorward.admin.list('/connections', { key_id: id });
  await expect.poll(streams).toMatchObject([{ kind: 'event_stream' }, { kind: 'event_stream' }]);
  await doorward.admin.revokeKey(id);
  await expect.poll(streams).toEqual([]);
  await expect(client.ping()).rejects.toThrow('invalid_api_key');
  await client.close();
  expect(await outcome).toBe('ended');
});

test('the conformance suite passes through the proxy every scenario that it passes directly', async () => {
  // The suite cannot send a credential. As the dev user its calls are still read, filtered and bound.
  const node = await startDoorward({ args: ['--dev'], config: route() });
  running.push(node);
  const direct = await runMcpConformance(`${everything.url}/mcp`);
  const proxied = await runMcpConformance(`${node.url}/mcp`);
  expect(direct.passed, direct.stdout).toContain('server-sse-multiple-streams');
  expect(proxied.passed, proxied.stdout).toEqual(expect.arrayContaining([...direct.passed, 'dns-rebinding-protection']));
  console.log(`Conformance scenarios passed: ${direct.passed.length} directly, ${proxied.passed.length} through the proxy`);
});

function newTransport(options: StreamableHTTPClientTransportOptions): StreamableHTTPClientTransport {
  return new StreamableHTTPClientTransport(new URL(`${doorward.url}/mcp`), options);
}

async function connect(transport: StreamableHTTPClientTransport): Promise<Client> {
  const client = new Client({ name: 'interop', version: '1.0.0' });
  await client.connect(transport);
  return client;
}

async function toolNames(client: Client): Promise<string[]> {
  return (await client.listTools()).tools.map((tool) => tool.name);
}

/** What an MCP application gives the SDK. It starts out knowing no server and no client id. */
class BrowserUser implements OAuthClientProvider {
  readonly redirectUrl: string;
  readonly #page: Page;
  #client?: OAuthClientInformationMixed;
  #tokens?: OAuthTokens;
  #verifier = '';

  constructor(page: Page, redirectUrl: string) {
    this.#page = page;
    this.redirectUrl = redirectUrl;
  }

  get clientMetadata() {
    // Without a refresh token the SDK answers a scope challenge by signing in again.
    return { redirect_uris: [this.redirectUrl], grant_types: ['authorization_code'], token_endpoint_auth_method: 'none' };
  }

  clientInformation = () => this.#client;
  saveClientInformation = (client: OAuthClientInformationMixed) => void (this.#client = client);
  forgetRegistration = () => void (this.#client = undefined);
  tokens = () => this.#tokens;
  saveTokens = (tokens: OAuthTokens) => void (this.#tokens = tokens);
  codeVerifier = () => this.#verifier;
  saveCodeVerifier = (verifier: string) => void (this.#verifier = verifier);

  async redirectToAuthorization(url: URL): Promise<void> {
    await this.#page.goto(url.href);
  }

  /** Agrees on the provider's page, and returns the authorization code. */
  async consent(): Promise<string> {
    await this.#page.getByRole('button', { name: 'Continue' }).click();
    await this.#page.waitForURL(`${this.redirectUrl}?*`);
    return new URL(this.#page.url()).searchParams.get('code') ?? '';
  }
}
