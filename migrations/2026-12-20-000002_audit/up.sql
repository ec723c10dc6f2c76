-- Ids are handed out under the chain's lock, so they follow commit order. Each day starts a new
-- block of 10^10 ids, and each block is a partition: dropping the oldest cuts the chain at its
-- start, never in the middle, however late a spooled row arrived.
CREATE TABLE doorward.audit_events (
    id         bigint PRIMARY KEY,
    at         timestamptz NOT NULL,
    event      text NOT NULL,
    code       text,
    reason     text,
    tenant_id  uuid,
    key_id     uuid,
    user_id    text,
    provider   text,
    ip         inet,
    method     text,
    path       text,
    user_agent text,
    request_id uuid,
    node       text NOT NULL,
    count      bigint NOT NULL
) PARTITION BY RANGE (id);
CREATE INDEX ON doorward.audit_events (at);
CREATE INDEX ON doorward.audit_events (event, at);
CREATE INDEX ON doorward.audit_events (code, at) WHERE code IS NOT NULL;
CREATE INDEX ON doorward.audit_events (tenant_id, at) WHERE tenant_id IS NOT NULL;
CREATE INDEX ON doorward.audit_events (key_id, at) WHERE key_id IS NOT NULL;
CREATE INDEX ON doorward.audit_events (user_id, at) WHERE user_id IS NOT NULL;
CREATE INDEX ON doorward.audit_events (ip, at) WHERE ip IS NOT NULL;
CREATE INDEX ON doorward.audit_events (request_id) WHERE request_id IS NOT NULL;

CREATE TABLE doorward.audit_batches (
    first_id  bigint PRIMARY KEY,
    seq       bigint NOT NULL,
    -- Chosen before the first attempt to write, so that a replay can tell it already landed.
    batch_id  uuid NOT NULL,
    -- SHA-256 over the rows, and a CRC-32 for each that says which one changed.
    digest    bytea NOT NULL,
    checksums bytea NOT NULL,
    seal      bytea NOT NULL
) PARTITION BY RANGE (first_id);
CREATE INDEX ON doorward.audit_batches (batch_id);

-- Both ends of the chain. `signature` covers them, so that neither can be moved without the key.
CREATE TABLE doorward.audit_chain (
    single     boolean PRIMARY KEY DEFAULT true CHECK (single),
    start_seq  bigint NOT NULL,
    start_seal bytea NOT NULL,
    head_seq   bigint NOT NULL,
    head_seal  bytea NOT NULL,
    next_id    bigint NOT NULL,
    signature  bytea NOT NULL
);

CREATE PROCEDURE doorward.open_audit_partition(day bigint) LANGUAGE plpgsql AS $$
DECLARE
    parent text;
    part   text;
BEGIN
    FOREACH parent IN ARRAY ARRAY['audit_events', 'audit_batches'] LOOP
        part := parent || '_' || day;
        CONTINUE WHEN to_regclass('doorward.' || part) IS NOT NULL;
        -- ATTACH, unlike PARTITION OF, does not wait for running exports.
        EXECUTE format('CREATE TABLE doorward.%I (LIKE doorward.%I)', part, parent);
        EXECUTE format('ALTER TABLE doorward.%I ATTACH PARTITION doorward.%I FOR VALUES FROM (%s) TO (%s)',
            parent, part, day * 10000000000, (day + 1) * 10000000000);
    END LOOP;
END $$;

CREATE PROCEDURE doorward.drop_audit_partitions(before_day bigint) LANGUAGE plpgsql AS $$
DECLARE
    part text;
BEGIN
    FOR part IN
        SELECT tablename FROM pg_tables
        WHERE schemaname = 'doorward'
            AND substring(tablename FROM '^audit_(?:events|batches)_(\d+)$')::bigint < before_day
        ORDER BY tablename DESC
    LOOP
        EXECUTE format('DROP TABLE doorward.%I', part);
    END LOOP;
END $$;

-- Sums of the audit log, for charts and key usage. `audit_rollup` holds the last id counted.
CREATE TABLE doorward.audit_rollup (
    single  boolean PRIMARY KEY DEFAULT true CHECK (single),
    last_id bigint NOT NULL DEFAULT 0
);
INSERT INTO doorward.audit_rollup DEFAULT VALUES;

CREATE TABLE doorward.traffic (
    width     text NOT NULL CHECK (width IN ('minute', 'hour', 'day')),
    dimension text NOT NULL CHECK (dimension IN ('all', 'code', 'tenant', 'key', 'ip')),
    subject   text NOT NULL,
    bucket    timestamptz NOT NULL,
    allowed   bigint NOT NULL,
    denied    bigint NOT NULL,
    -- Ranks a bucket's subjects. It seldom changes, so most updates leave the index alone.
    magnitude smallint NOT NULL GENERATED ALWAYS AS (4 * ln((1 + allowed + denied)::float8)) STORED,
    PRIMARY KEY (width, dimension, subject, bucket)
) WITH (fillfactor = 80);
CREATE INDEX ON doorward.traffic (width, dimension, bucket, magnitude);

CREATE TABLE doorward.key_usage (
    key_id       uuid PRIMARY KEY,
    last_used_at timestamptz,
    allowed      bigint NOT NULL,
    denied       bigint NOT NULL
) WITH (fillfactor = 80);
