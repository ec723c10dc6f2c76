// Signing keys, and files of credentials for wrk.
import { type KeyObject, generateKeyPairSync, randomUUID, sign } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import path from 'node:path';

export const ISSUER = 'https://id.example.com';
export const AUDIENCE = 'api';
export const USERS = 10_000;

export type Algorithm = 'RS256' | 'ES256';

export class Credentials {
  readonly #folder: string;
  readonly #pairs: Record<Algorithm, { publicKey: KeyObject; privateKey: KeyObject }> = {
    RS256: generateKeyPairSync('rsa', { modulusLength: 2048 }),
    ES256: generateKeyPairSync('ec', { namedCurve: 'P-256' }),
  };

  constructor(folder: string) {
    this.#folder = folder;
  }

  get keySet(): string {
    const keys = Object.entries(this.#pairs).map(([alg, { publicKey }]) => ({
      ...publicKey.export({ format: 'jwk' }),
      alg,
      kid: alg,
    }));
    return JSON.stringify({ keys });
  }

  publicKeyFile(alg: Algorithm): string {
    return this.file([this.#pairs[alg].publicKey.export({ type: 'spki', format: 'pem' }).toString()]);
  }

  token(alg: Algorithm, user: number, changes: object = {}): string {
    const iat = Math.floor(Date.now() / 1000);
    const claims = { iss: ISSUER, aud: AUDIENCE, sub: `user-${user}`, email: `user-${user}@example.com`, scope: 'read' };
    const parts = [{ alg, typ: 'JWT', kid: alg }, { ...claims, jti: randomUUID(), iat, exp: iat + 7200, ...changes }];
    const message = parts.map((part) => Buffer.from(JSON.stringify(part)).toString('base64url')).join('.');
    const signature = sign('sha256', Buffer.from(message), { key: this.#pairs[alg].privateKey, dsaEncoding: 'ieee-p1363' });
    return `${message}.${signature.toString('base64url')}`;
  }

  /** New tokens, spread over the users. */
  tokenFile(alg: Algorithm, count: number): string {
    return this.file(Array.from({ length: count }, (_, index) => this.token(alg, index % USERS)));
  }

  /** One token for each check that every gateway must make. */
  badTokens(): string[] {
    const forged = (['RS256', 'ES256'] as const).map((alg) => this.token(alg, 1).replace(/[^.]*$/, this.token(alg, 2).split('.')[2]));
    return [...forged, ...[{ exp: 1 }, { iss: 'other' }, { aud: 'other' }].map((change) => this.token('RS256', 1, change))];
  }

  file(lines: string[]): string {
    const file = path.join(this.#folder, randomUUID());
    writeFileSync(file, `${lines.join('\n')}\n`);
    return file;
  }
}
