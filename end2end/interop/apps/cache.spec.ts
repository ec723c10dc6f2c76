import { expect } from '@playwright/test';
import { startNginx } from '../../services/proxies.ts';
import { serveHttp } from '../../support/http.ts';
import { freePort } from '../../support/ports.ts';
import { get, newKey, test } from './fixtures.ts';

test("a caching nginx gives one tenant's answer to another only if the app says that it is public", async ({ own, protect }) => {
  const app = await serveHttp(({ url, headers }, response) => {
    response.setHeader('cache-control', url === '/shared' ? 'public, max-age=600' : 'max-age=600');
    response.end(headers['x-tenant-id']);
  });
  const doorward = await protect({ upstream: own(app).url });
  const port = await freePort();
  const config = `
    proxy_cache_path cache keys_zone=answers:1m;
    server {
      listen 127.0.0.1:${port};
      location / { proxy_cache answers; proxy_pass ${doorward.url}; }
    }`;
  const nginx = own(await startNginx({ port, config }));
  const [first, second] = [await newKey(doorward), await newKey(doorward)];
  const ask = (path: string, key: string) => get(nginx.url + path, { 'x-api-key': key });

  expect(await ask('/account', first.key)).toMatchObject({ body: first.tenant, headers: { 'cache-control': 'max-age=600, private' } });
  expect((await ask('/account', second.key)).body).toBe(second.tenant);
  expect((await get(`${nginx.url}/account`)).status).toBe(401);

  // This is what would happen to /account without `private`.
  expect((await ask('/shared', first.key)).body).toBe(first.tenant);
  expect((await ask('/shared', second.key)).body).toBe(first.tenant);
});
