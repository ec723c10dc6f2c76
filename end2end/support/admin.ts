export interface Page<T> {
  items: T[];
  next: string | null;
}

export interface Tenant {
  id: string;
  name: string;
}

export interface NewKey {
  id: string;
  key: string;
  prefix: string;
}

export interface AuditRow {
  id: string;
  at: string;
  event: string;
  code: string | null;
  reason: string | null;
  tenant_id: string | null;
  key_id: string | null;
  user_id: string | null;
  provider: string | null;
  ip: string | null;
  method: string | null;
  path: string | null;
  user_agent: string | null;
  request_id: string | null;
  node: string | null;
  count: number;
}

type Filters = Record<string, string>;

/** A client of `/admin/api`. Paths are relative to it; all but `request` throw on an error status. */
export class AdminClient {
  readonly #base: string;
  readonly #token: string;

  constructor(url: string, token: string) {
    this.#base = `${url}/admin/api`;
    this.#token = token;
  }

  request(method: string, path: string, body?: unknown): Promise<Response> {
    const headers = new Headers({ 'x-admin-token': this.#token });
    if (body !== undefined) headers.set('content-type', 'application/json');
    return fetch(this.#base + path, { method, headers, body: JSON.stringify(body) });
  }

  async call<T = unknown>(method: string, path: string, body?: unknown): Promise<T> {
    const response = await this.request(method, path, body);
    const text = await response.text();
    if (!response.ok) throw new Error(`${method} ${path} answered ${response.status}: ${text}`);
    return (text ? JSON.parse(text) : undefined) as T;
  }

  /** Every item of a list, across its pages. */
  async list<T = Record<string, unknown>>(path: string, filters: Filters = {}): Promise<T[]> {
    const items: T[] = [];
    const query = new URLSearchParams({ limit: '1000', ...filters });
    for (;;) {
      const page = await this.call<Page<T>>('GET', `${path}?${query}`);
      items.push(...page.items);
      if (page.next === null) return items;
      query.set('cursor', page.next);
    }
  }

  createTenant(name: string, fields: { external_id?: string; rate_limit_per_minute?: number } = {}): Promise<Tenant> {
    return this.call('POST', '/tenants', { name, ...fields });
  }

  createKey(tenantId: string, fields: { name?: string; scopes?: string[]; expires_at?: string } = {}): Promise<NewKey> {
    return this.call('POST', `/tenants/${tenantId}/keys`, { name: 'test', ...fields });
  }

  async revokeKey(id: string): Promise<void> {
    await this.call('DELETE', `/keys/${id}`);
  }

  audit(filters: Filters = {}): Promise<AuditRow[]> {
    return this.list('/audit', filters);
  }
}
