import path from 'node:path';
import { expect } from '@playwright/test';
import { startFastApi } from '../../services/python.ts';
import { runOk } from '../../support/process.ts';
import { addRoute, get, newKey, test } from './fixtures.ts';

test('an app answers under its two host names only, and a third name leads to another app', async ({ own, protect }) => {
  const [shop, blog] = [own(await startFastApi('shop')), own(await startFastApi('blog'))];
  const doorward = await protect({ upstream: shop.url, route: ['hosts = ["shop.test", "*.shop.test"]'] });
  const { key } = await newKey(doorward);
  const ask = (host: string) => get(`${doorward.url}/items/`, { host, 'x-api-key': key });

  expect((await ask('shop.test')).body).toBe('shop');
  expect((await ask('eu.shop.test')).body).toBe('shop');
  expect((await ask('blog.test')).status).toBe(404);

  await addRoute(doorward, ['hosts = ["blog.test"]', 'path = "/*"', `upstream = "${blog.url}"`]);
  expect((await ask('blog.test')).body).toBe('blog');
  expect((await ask('shop.test')).body).toBe('shop');
});

test('two replicas share the requests, and one takes them all when the other stops', async ({ own, protect }) => {
  const [one, two] = [own(await startFastApi('one')), own(await startFastApi('two'))];
  const doorward = await protect({ upstream: one.url, settings: [`upstream = ["${one.url}", "${two.url}"]`] });
  const headers = { 'x-api-key': (await newKey(doorward)).key };
  async function whoAnswers(): Promise<Set<string>> {
    const names = new Set<string>();
    for (let request = 0; request < 20; request++) names.add(await (await fetch(`${doorward.url}/items/`, { headers })).text());
    return names;
  }

  expect(await whoAnswers()).toEqual(new Set(['one', 'two']));
  await one.halt();
  expect(await whoAnswers()).toEqual(new Set(['two']));
});

test('an app under a stripped prefix serves its paths, and links and redirects within the prefix', async ({ own, protect }) => {
  const app = own(await startFastApi('app', '--root-path', '/app'));
  const doorward = await protect({ upstream: app.url, route: ['path = "/app/*"', 'strip_prefix = true'] });
  const headers = { 'x-api-key': (await newKey(doorward)).key };

  expect((await get(`${doorward.url}/app/items/`, headers)).body).toBe('app');
  expect((await get(`${doorward.url}/app/items`, headers)).headers.location).toBe(`${doorward.url}/app/items/`);
  expect((await get(`${doorward.url}/app/docs`, headers)).body).toContain("url: '/app/openapi.json'");
  expect((await get(`${doorward.url}/app/openapi.json`, headers)).status).toBe(200);
});

test('an app on a Unix socket is served', async ({ folder, own, protect }) => {
  const socket = path.join(folder, 'app.sock');
  own(await startFastApi('app', '--uds', socket));
  const doorward = await protect({ upstream: `unix:${socket}` });
  const headers = { 'x-api-key': (await newKey(doorward)).key };

  expect((await get(`${doorward.url}/items/`, headers)).body).toBe('app');
  expect((await get(`${doorward.url}/items`, headers)).headers.location).toBe(`${doorward.url}/items/`);
});

test.describe('an https upstream', () => {
  /** Writes `<name>.pem` and `<name>.key`, for 127.0.0.1. Without `flags` it is self-signed and marked as a CA. */
  async function certify(folder: string, name: string, ...flags: string[]) {
    const [cert, key] = [path.join(folder, `${name}.pem`), path.join(folder, `${name}.key`)];
    const subject = ['-subj', `/CN=${name}`, '-addext', 'subjectAltName=IP:127.0.0.1'];
    await runOk({ program: 'openssl', args: ['req', '-x509', '-newkey', 'rsa:2048', '-nodes', '-out', cert, '-keyout', key, ...subject, ...flags] });
    return { cert, key, uvicornFlags: ['--ssl-certfile', cert, '--ssl-keyfile', key] };
  }

  test('is served once its private CA is named, and until then the log names the setting', async ({ folder, own, protect }) => {
    const ca = await certify(folder, 'ca');
    const leaf = await certify(folder, 'app', '-CA', ca.cert, '-CAkey', ca.key, '-addext', 'basicConstraints=CA:FALSE');
    const upstream = `https://127.0.0.1:${own(await startFastApi('app', ...leaf.uvicornFlags)).port}`;

    const untrusting = await protect({ upstream });
    expect((await get(`${untrusting.url}/items/`, { 'x-api-key': (await newKey(untrusting)).key })).status).toBe(502);
    await expect.poll(() => untrusting.logs()).toContain('proxy.ca_file');

    const doorward = await protect({ upstream, settings: [`proxy.ca_file = "${ca.cert}"`] });
    const headers = { 'x-api-key': (await newKey(doorward)).key };
    expect((await get(`${doorward.url}/items/`, headers)).body).toBe('app');
    expect((await get(`${doorward.url}/items`, headers)).headers.location).toBe(`${doorward.url}/items/`);
  });

  test("is refused if its self-signed certificate is marked as a CA, and the log's advice cures that", async ({ folder, own, protect }) => {
    async function askWithCertificate(name: string, ...flags: string[]) {
      const { cert, uvicornFlags } = await certify(folder, name, ...flags);
      const upstream = `https://127.0.0.1:${own(await startFastApi('app', ...uvicornFlags)).port}`;
      const doorward = await protect({ upstream, settings: [`proxy.ca_file = "${cert}"`] });
      const { status } = await get(`${doorward.url}/items/`, { 'x-api-key': (await newKey(doorward)).key });
      return { doorward, status };
    }
    const cure = ['-addext', 'basicConstraints=critical,CA:FALSE'];

    const plain = await askWithCertificate('plain');
    expect(plain.status).toBe(502);
    await expect.poll(() => plain.doorward.logs()).toContain(cure.join(' '));
    expect((await askWithCertificate('cured', ...cure)).status).toBe(200);
  });
});
