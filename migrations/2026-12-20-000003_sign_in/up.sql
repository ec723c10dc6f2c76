-- Whoever inserts a row holds it until it expires: the right to refresh a token, or the record
-- that something which may happen only once has happened. `id` is the SHA-256 of its name.
CREATE TABLE doorward.leases (
    id         bytea PRIMARY KEY,
    expires_at timestamptz NOT NULL
);
CREATE INDEX ON doorward.leases (expires_at);

-- A tenant's account at an OAuth platform. `tokens` is encrypted.
CREATE TABLE doorward.accounts (
    id              uuid PRIMARY KEY DEFAULT gen_random_uuid(),
    tenant_id       uuid NOT NULL REFERENCES doorward.tenants ON DELETE CASCADE,
    platform        text NOT NULL,
    scopes          text[] NOT NULL,
    needs_reconnect boolean NOT NULL DEFAULT false,
    tokens          bytea NOT NULL,
    created_at      timestamptz NOT NULL DEFAULT now(),
    updated_at      timestamptz NOT NULL DEFAULT now(),
    UNIQUE (tenant_id, platform)
);
CREATE INDEX ON doorward.accounts (created_at, id);

-- A connection that has been started. `id` is the SHA-256 of its `state`; `attempt` is encrypted.
CREATE TABLE doorward.account_states (
    id         bytea PRIMARY KEY,
    tenant_id  uuid NOT NULL REFERENCES doorward.tenants ON DELETE CASCADE,
    platform   text NOT NULL,
    attempt    bytea NOT NULL,
    expires_at timestamptz NOT NULL
);
CREATE INDEX ON doorward.account_states (tenant_id, expires_at);
