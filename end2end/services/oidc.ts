import { generateKeyPairSync, randomUUID } from 'node:crypto';
import { once } from 'node:events';
import Provider, { type Configuration, errors } from 'oidc-provider';
import { freePort, loopbackUrl } from '../support/ports.ts';

export const OIDC_CLIENT = { id: 'gateway', secret: 'test-secret' };

export interface OidcOptions {
  /** Of the client `OIDC_CLIENT`, which is not registered without them. */
  redirectUris?: string[];
  postLogoutRedirectUris?: string[];
  backchannelLogoutUri?: string;
  /** The one resource for which JWT access tokens are issued. Tokens for no resource are opaque. */
  resource?: string;
  /** The resource's scopes. Default: `mcp:read`. */
  scopes?: string[];
  /** Lifetimes in seconds. */
  ttl?: { accessToken?: number; idToken?: number; refreshToken?: number };
  dynamicRegistration?: boolean;
  port?: number;
}

export interface Oidc {
  /** Also the issuer. */
  url: string;
  port: number;
  /** For its events (`grant.success`, `backchannel.error`...) and its stored tokens. */
  provider: Provider;
  stop(): Promise<void>;
}

/** Starts oidc-provider in this process. Its form signs in any login, with any password, as `<login>@example.com`. */
export async function startOidc(options: OidcOptions = {}): Promise<Oidc> {
  const port = options.port ?? (await freePort());
  const url = loopbackUrl(port);
  const provider = new Provider(url, configuration(options));
  provider.use(async (context, next) => {
    await next();
    // The built-in pages import a web font, and tests must not leave this machine.
    if (typeof context.body === 'string') context.body = context.body.replace(/@import url\(https:[^)]*\);/g, '');
  });
  const server = provider.listen(port, '127.0.0.1');
  await once(server, 'listening');
  const stop = () =>
    new Promise<void>((resolve) => {
      server.close(() => resolve());
      server.closeAllConnections();
    });
  return { url, port, provider, stop };
}

function configuration(options: OidcOptions): Configuration {
  const { scopes = ['mcp:read'], ttl: { accessToken = 300, idToken = 300, refreshToken = 3600 } = {} } = options;
  const key = generateKeyPairSync('rsa', { modulusLength: 2048 }).privateKey.export({ format: 'jwk' });
  return {
    jwks: { keys: [key] },
    cookies: { keys: [randomUUID()] },
    clients: clients(options),
    scopes: ['openid', 'offline_access', ...scopes],
    claims: { openid: ['sub'], email: ['email', 'email_verified'], profile: ['name'] },
    findAccount: (_, id) => ({
      accountId: id,
      claims: () => ({ sub: id, name: id, email: `${id}@example.com`, email_verified: true }),
    }),
    pkce: { required: () => true },
    issueRefreshToken: (_, client) => client.grantTypeAllowed('refresh_token'),
    rotateRefreshToken: true,
    ttl: { AccessToken: accessToken, IdToken: idToken, RefreshToken: refreshToken, Grant: 3600, Interaction: 600, Session: 3600 },
    // By default the provider calls no loopback address. Here it may call the logout URI, and nothing else.
    fetch: (target, init) => {
      const { url } = new Request(target);
      if (url !== options.backchannelLogoutUri) throw new Error(`Unexpected call to ${url}`);
      return fetch(url, { method: init?.method, headers: init?.headers, body: init?.body, redirect: 'manual' });
    },
    features: {
      backchannelLogout: { enabled: true },
      devInteractions: { enabled: true },
      introspection: { enabled: true },
      registration: { enabled: options.dynamicRegistration ?? false },
      revocation: { enabled: true },
      resourceIndicators: {
        enabled: true,
        useGrantedResource: () => true,
        getResourceServerInfo: (_, resource) => {
          if (resource !== options.resource) throw new errors.InvalidTarget();
          return { audience: resource, scope: scopes.join(' '), accessTokenFormat: 'jwt', accessTokenTTL: accessToken };
        },
      },
    },
  };
}

function clients({ redirectUris, postLogoutRedirectUris = [], backchannelLogoutUri }: OidcOptions): Configuration['clients'] {
  if (!redirectUris) return [];
  return [
    {
      client_id: OIDC_CLIENT.id,
      client_secret: OIDC_CLIENT.secret,
      grant_types: ['authorization_code', 'refresh_token'],
      redirect_uris: redirectUris,
      post_logout_redirect_uris: postLogoutRedirectUris,
      ...(backchannelLogoutUri && { backchannel_logout_uri: backchannelLogoutUri, backchannel_logout_session_required: true }),
    },
  ];
}
