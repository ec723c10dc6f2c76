-- Everything lives in the schema `doorward`, so that it can share a database with an application
-- and stays out of `public`, which Supabase and Directus expose over HTTP.

-- The change feed. Each transaction that touches a replicated table takes the next version under
-- this row's lock, so versions are in commit order and "everything after version N" is exact.
CREATE TABLE doorward.feed (
    single         boolean PRIMARY KEY DEFAULT true CHECK (single),
    database_id    uuid NOT NULL DEFAULT gen_random_uuid(),
    version        bigint NOT NULL DEFAULT 0,
    -- Tombstones up to this version are gone: a node that is further behind reloads everything.
    pruned_through bigint NOT NULL DEFAULT 0
);
INSERT INTO doorward.feed DEFAULT VALUES;

CREATE TABLE doorward.tombstones (
    id         bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    version    bigint NOT NULL,
    source     text NOT NULL,
    key        text[] NOT NULL,
    deleted_at timestamptz NOT NULL DEFAULT now()
);
CREATE INDEX ON doorward.tombstones (version);

CREATE FUNCTION doorward.begin_change() RETURNS bigint LANGUAGE plpgsql AS $$
DECLARE
    taken bigint := nullif(current_setting('doorward.version', true), '')::bigint;
BEGIN
    IF taken IS NULL THEN
        UPDATE doorward.feed SET version = version + 1 RETURNING version INTO taken;
        PERFORM set_config('doorward.version', taken::text, true);
        PERFORM pg_notify('doorward', 'changed');
    END IF;
    RETURN taken;
END $$;

-- Runs before a statement locks any row, so that all writers take their locks in one order.
CREATE FUNCTION doorward.lock_feed() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    PERFORM doorward.begin_change();
    RETURN NULL;
END $$;

CREATE FUNCTION doorward.stamp_version() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    NEW.version := doorward.begin_change();
    RETURN NEW;
END $$;

CREATE FUNCTION doorward.leave_tombstone() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    INSERT INTO doorward.tombstones (version, source, key)
    SELECT doorward.begin_change(), TG_TABLE_NAME, array_agg(to_jsonb(OLD) ->> name ORDER BY place)
    FROM unnest(TG_ARGV) WITH ORDINALITY AS columns (name, place);
    RETURN NULL;
END $$;

-- TRUNCATE leaves no tombstones, so it makes every node reload.
CREATE FUNCTION doorward.force_reload() RETURNS trigger LANGUAGE plpgsql AS $$
DECLARE
    taken bigint := doorward.begin_change();
BEGIN
    UPDATE doorward.feed SET pruned_through = taken;
    RETURN NULL;
END $$;

-- Triggers, not application code, feed the nodes: a change made by hand in psql reaches them too.
CREATE PROCEDURE doorward.replicate(target regclass, key_columns text) LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE format('ALTER TABLE %s ADD version bigint NOT NULL DEFAULT 0', target);
    EXECUTE format('CREATE INDEX ON %s (version)', target);
    EXECUTE format('CREATE TRIGGER lock_feed BEFORE INSERT OR UPDATE OR DELETE ON %s
        FOR EACH STATEMENT EXECUTE FUNCTION doorward.lock_feed()', target);
    EXECUTE format('CREATE TRIGGER stamp_version BEFORE INSERT OR UPDATE ON %s
        FOR EACH ROW EXECUTE FUNCTION doorward.stamp_version()', target);
    EXECUTE format('CREATE TRIGGER leave_tombstone AFTER DELETE OR UPDATE OF %2$s ON %1$s
        FOR EACH ROW EXECUTE FUNCTION doorward.leave_tombstone(%2$s)', target, key_columns);
    EXECUTE format('CREATE TRIGGER force_reload BEFORE TRUNCATE ON %s
        FOR EACH STATEMENT EXECUTE FUNCTION doorward.force_reload()', target);
END $$;

-- Random keys, each wrapped by SECRET_KEY.
CREATE TABLE doorward.data_keys (
    name    text PRIMARY KEY,
    wrapped bytea NOT NULL
);

CREATE TABLE doorward.tenants (
    id                    uuid PRIMARY KEY DEFAULT gen_random_uuid(),
    name                  text NOT NULL,
    external_id           text UNIQUE,
    rate_limit_per_minute integer CHECK (rate_limit_per_minute >= 0),
    suspended             boolean NOT NULL DEFAULT false,
    created_at            timestamptz NOT NULL DEFAULT now()
);
CREATE INDEX ON doorward.tenants (created_at, id);
CREATE INDEX ON doorward.tenants (lower(name));
CALL doorward.replicate('doorward.tenants', 'id');

CREATE TABLE doorward.api_keys (
    id          uuid PRIMARY KEY DEFAULT gen_random_uuid(),
    tenant_id   uuid NOT NULL REFERENCES doorward.tenants ON DELETE CASCADE,
    name        text NOT NULL,
    prefix      text NOT NULL,
    hash        bytea NOT NULL UNIQUE CHECK (length(hash) = 32),
    scopes      text[] NOT NULL DEFAULT '{}',
    created_at  timestamptz NOT NULL DEFAULT now(),
    expires_at  timestamptz,
    revoked_at  timestamptz,
    replaced_by uuid
);
CREATE INDEX ON doorward.api_keys (created_at, id);
CREATE INDEX ON doorward.api_keys (tenant_id, created_at, id);
CREATE INDEX ON doorward.api_keys (expires_at) WHERE expires_at IS NOT NULL AND revoked_at IS NULL;
CALL doorward.replicate('doorward.api_keys', 'hash');

CREATE TABLE doorward.blocks (
    id         uuid PRIMARY KEY DEFAULT gen_random_uuid(),
    cidr       cidr NOT NULL UNIQUE,
    reason     text,
    automatic  boolean NOT NULL DEFAULT false,
    created_at timestamptz NOT NULL DEFAULT now(),
    expires_at timestamptz
);
CREATE INDEX ON doorward.blocks (created_at, id);
CREATE INDEX ON doorward.blocks (expires_at);
CALL doorward.replicate('doorward.blocks', 'cidr');

CREATE TABLE doorward.revocations (
    kind       text NOT NULL CHECK (kind IN ('user', 'session', 'token', 'suspension', 'connection')),
    provider   text NOT NULL,
    subject    text NOT NULL,
    revoked_at timestamptz NOT NULL,
    expires_at timestamptz,
    PRIMARY KEY (kind, provider, subject)
);
CREATE INDEX ON doorward.revocations (expires_at) WHERE expires_at IS NOT NULL;
CALL doorward.replicate('doorward.revocations', 'kind, provider, subject');

CREATE TABLE doorward.users (
    id            uuid PRIMARY KEY DEFAULT gen_random_uuid(),
    provider      text NOT NULL,
    user_id       text NOT NULL,
    email         text,
    name          text,
    first_seen_at timestamptz NOT NULL,
    last_seen_at  timestamptz NOT NULL,
    UNIQUE (user_id, provider)
);
CREATE INDEX ON doorward.users (first_seen_at, id);

-- Cookie sessions. `id` is the SHA-256 of the session key, and `state` is encrypted.
CREATE TABLE doorward.sessions (
    id         bytea PRIMARY KEY,
    realm      text NOT NULL,
    state      bytea NOT NULL,
    expires_at timestamptz NOT NULL
);
CREATE INDEX ON doorward.sessions (expires_at);

CREATE TABLE doorward.nodes (
    id            uuid PRIMARY KEY,
    name          text NOT NULL,
    version       text NOT NULL,
    started_at    timestamptz NOT NULL,
    seen_at       timestamptz NOT NULL DEFAULT now(),
    audit_backlog bigint NOT NULL,
    polling       boolean NOT NULL
);

CREATE TABLE doorward.connections (
    id           uuid PRIMARY KEY,
    node_id      uuid NOT NULL REFERENCES doorward.nodes ON DELETE CASCADE,
    kind         text NOT NULL,
    provider     text NOT NULL,
    user_id      text,
    email        text,
    tenant_id    uuid,
    key_id       uuid,
    route        text NOT NULL,
    path         text NOT NULL,
    ip           inet,
    opened_at    timestamptz NOT NULL,
    last_seen_at timestamptz NOT NULL
);
CREATE INDEX ON doorward.connections (node_id);
CREATE INDEX ON doorward.connections (opened_at, id);
