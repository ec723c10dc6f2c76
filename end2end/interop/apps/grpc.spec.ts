import { readFileSync } from 'node:fs';
import path from 'node:path';
import { expect } from '@playwright/test';
import { startEnvoy } from '../../services/proxies.ts';
import { python, startPython } from '../../services/python.ts';
import { freePort } from '../../support/ports.ts';
import { runOk } from '../../support/process.ts';
import { ROOT } from '../../support/programs.ts';
import { newKey, test } from './fixtures.ts';

test("grpcio makes unary and streaming calls behind Envoy's forward auth, until its key is revoked", async ({ own, protect }) => {
  const service = own(await startPython('grpc_echo', (port) => ['serve', port]));
  const doorward = await protect({ upstream: service.url, settings: ['forward_auth.proxy = "envoy"', 'trusted_proxies = ["127.0.0.1"]'] });
  const ports: Record<string, number> = { 8000: await freePort(), 8080: doorward.port, 3000: service.port };
  const config = readFileSync(path.join(ROOT, 'deploy/forward-auth/envoy.yaml'), 'utf8')
    .replace(/\b(8000|8080|3000)\b/g, (port) => `${ports[port]}`)
    .replaceAll(' /auth/', ' /_doorward/auth/');
  const envoy = own(await startEnvoy({ port: ports[8000], config }));
  const { id, key, tenant } = await newKey(doorward);
  const call = () => runOk(python('grpc_echo', ['call', `${envoy.port}`, key]));

  expect(await call()).toBe(`tenant ${tenant}, key None\none\ntwo\nOUT_OF_RANGE\n`);
  await doorward.admin.revokeKey(id);
  expect(await call()).toBe('UNAUTHENTICATED\n');
});
