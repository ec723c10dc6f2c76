import { randomUUID } from 'node:crypto';
import { DIRECTUS_ADMIN, type Directus } from './directus.ts';

export interface Account {
  email: string;
  password: string;
}

/** What an application does with Directus. Methods that log in return the cookie, as `name=value`. */
export class DirectusClient {
  readonly #url: string;

  constructor(directus: Directus) {
    this.#url = directus.url;
  }

  logIn({ email, password }: Account = DIRECTUS_ADMIN, mode: 'session' | 'cookie' = 'session'): Promise<string> {
    return this.#auth('login', { email, password, mode });
  }

  refresh(cookie: string): Promise<string> {
    return this.#auth('refresh', { mode: 'session' }, cookie);
  }

  async logOut(cookie: string): Promise<void> {
    await this.#auth('logout', { mode: 'session' }, cookie);
  }

  /** A user whose role may read nothing, not even the user's own record. */
  async createPlainUser(): Promise<Account & { id: string; role: string }> {
    const role = await this.#create('/roles', { name: 'Plain' });
    const account = { email: `${randomUUID()}@example.com`, password: 'test-password-1', role };
    return { ...account, id: await this.#create('/users', account) };
  }

  async suspend(id: string): Promise<void> {
    await this.#send('PATCH', `/users/${id}`, { status: 'suspended' });
  }

  async #create(path: string, body: object): Promise<string> {
    const response = await this.#send('POST', path, body);
    return ((await response.json()) as { data: { id: string } }).data.id;
  }

  async #auth(action: string, body: object, cookie = ''): Promise<string> {
    const response = await this.#send('POST', `/auth/${action}`, body, { cookie });
    return response.headers.getSetCookie()[0].split(';')[0];
  }

  async #send(
    method: string,
    path: string,
    body: object,
    credential: Record<string, string> = { authorization: `Bearer ${DIRECTUS_ADMIN.token}` },
  ): Promise<Response> {
    const headers = { 'content-type': 'application/json', ...credential };
    const response = await fetch(this.#url + path, { method, headers, body: JSON.stringify(body) });
    if (!response.ok) throw new Error(`Directus answered ${path} with ${response.status}: ${await response.text()}`);
    return response;
  }
}
