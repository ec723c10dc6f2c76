import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import http from 'node:http';
import { expect, test } from '@playwright/test';
import { type CryptoKey, exportJWK, generateKeyPair, type JWK, SignJWT } from 'jose';
import { type Doorward, startDoorward } from '../../support/doorward.ts';
import { freePort, loopbackUrl } from '../../support/ports.ts';
import { bearer, identity, outcome } from './client.ts';

const SHARED = ['HS256', 'HS384', 'HS512'];
const PUBLISHED = ['RS256', 'RS384', 'RS512', 'PS256', 'PS384', 'PS512', 'ES256', 'ES384', 'EdDSA', 'Ed25519'];
const ISSUER = 'https://id.example.com';
const SECRET = randomBytes(32).toString('hex');

const privateKeys = new Map<string, CryptoKey>();
const keys: JWK[] = [];
const keySet = http.createServer((_, response) => response.end(JSON.stringify({ keys })));
let node: Doorward;

test.beforeAll(async () => {
  for (const alg of PUBLISHED) {
    const { privateKey, publicKey } = await generateKeyPair(alg);
    privateKeys.set(alg, privateKey);
    keys.push({ ...(await exportJWK(publicKey)), alg, kid: alg });
  }
  const port = await freePort();
  await once(keySet.listen(port, '127.0.0.1'), 'listening');
  node = await startDoorward({
    config: `
      ip_block.threshold = 0
      [providers.app]
      kind = "jwt"
      issuers = ["${ISSUER}"]
      audiences = ["api"]
      jwks_url = "${loopbackUrl(port)}"
      secret = "${SECRET}"`,
  });
});

test.afterAll(async () => {
  await node?.stop();
  keySet.close();
});

function mint(alg: string, sub: string): Promise<string> {
  return new SignJWT({ sub, iss: ISSUER, aud: 'api' })
    .setProtectedHeader({ alg, kid: alg })
    .setExpirationTime('10m')
    .sign(privateKeys.get(alg) ?? Buffer.from(SECRET));
}

for (const alg of [...SHARED, ...PUBLISHED]) {
  test(`a token that jose signs with ${alg} passes, and not with another's claims`, async () => {
    const [own, other] = [await mint(alg, 'user-1'), await mint(alg, 'user-2')];
    expect(await identity(node, bearer(own))).toMatchObject({ provider: 'app', user_id: 'user-1' });

    const spliced = [...other.split('.').slice(0, 2), own.split('.')[2]].join('.');
    expect(await outcome(`${node.url}/api/me`, bearer(spliced))).toBe('401 invalid_token');
  });
}
