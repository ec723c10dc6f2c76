-- Fills a migrated database with 30 days of made-up history, in which a few keys and addresses
-- cause most of the traffic. The rows are not sealed, so `doorward audit verify` reports them.
-- psql variables: tenants, keys, users, blocks, events.
SELECT setseed(0.5);
SET TIME ZONE 'UTC';
SET work_mem = '256MB';
SET maintenance_work_mem = '256MB';

CREATE FUNCTION pg_temp.id(kind text, number int) RETURNS uuid IMMUTABLE LANGUAGE sql
    RETURN md5(kind || number::text)::uuid;
CREATE FUNCTION pg_temp.pick(choices text[], number int) RETURNS text IMMUTABLE LANGUAGE sql
    RETURN choices[1 + number % cardinality(choices)];

BEGIN;
INSERT INTO doorward.tenants (id, name, external_id, rate_limit_per_minute, suspended, created_at)
SELECT pg_temp.id('tenant', n),
    'Example ' || pg_temp.pick('{Shop,Bank,Clinic,Studio,Freight,Labs,School}', n) || ' ' || n + 1,
    CASE WHEN n % 3 < 2 THEN 'org_' || left(md5(n::text), 10) END,
    CASE WHEN n % 4 = 0 THEN 1200 END, n % 9 = 8, now() - interval '90 days' * random()
FROM generate_series(0, :tenants - 1) AS n;

INSERT INTO doorward.api_keys (id, tenant_id, name, prefix, hash, scopes, created_at, expires_at, revoked_at)
SELECT pg_temp.id('key', n), pg_temp.id('tenant', n % :tenants),
    pg_temp.pick('{Production,Staging,Billing sync,Mobile app,Nightly export}', n),
    'dw_' || left(md5(n::text), 7), sha256(n::text::bytea),
    string_to_array(pg_temp.pick('{read,read write,"",reports:read}', n), ' '),
    now() - interval '90 days' * random(),
    CASE WHEN n % 4 = 1 THEN now() + interval '40 days' * (random() - 0.2) END,
    CASE WHEN n % 11 = 10 THEN now() - interval '1 day' END
FROM generate_series(0, :keys - 1) AS n;

INSERT INTO doorward.users (id, provider, user_id, email, name, first_seen_at, last_seen_at)
SELECT pg_temp.id('user', n), 'app', 'user-' || n, 'user-' || n || '@example.com', 'User ' || n,
    now() - interval '30 days' * (1 + random()), now() - interval '30 days' * random() ^ 4
FROM generate_series(0, :users - 1) AS n;

INSERT INTO doorward.blocks (cidr, reason, automatic, created_at, expires_at)
SELECT ('198.18.0.0'::inet + n * 7)::cidr, CASE WHEN n % 3 = 0 THEN 'Scraping' ELSE '10 guesses in 1m' END,
    n % 3 > 0, now() - interval '1 hour' * random(), CASE WHEN n % 3 > 0 THEN now() + interval '6 hours' END
FROM generate_series(1, :blocks) AS n;
COMMIT;

CREATE TEMP TABLE outcomes AS
SELECT n, at, kind, CASE WHEN kind >= 0.05 AND kind < 0.85 THEN key END AS key, address
FROM (
    SELECT n, random() AS kind, floor(:keys * 0.9 * random() ^ 4)::int AS key,
        floor(60000 * random() ^ 8)::int AS address,
        -- Busier by day than by night.
        now() - interval '1 day' * (age + sin(age * 2 * pi()) / 11) AS at
    FROM generate_series(1, :events) AS n, LATERAL (SELECT 30 * (1 - n::float / :events)) AS ages (age)
) AS drawn;

CREATE TEMP VIEW events AS
SELECT
    -- A day's rows take the ids of the day before, which leaves today's to the gateway.
    (floor(extract(epoch FROM at) / 86400)::bigint - 1) * 10000000000 + n AS id, at,
    CASE WHEN kind < 0.04 THEN 'api_key.auth_failure' WHEN kind < 0.05 THEN 'auth.blocked_ip'
        WHEN kind < 0.06 THEN 'auth.denied' WHEN kind < 0.075 THEN 'auth.rate_limited'
        WHEN kind < 0.85 THEN 'api_key.auth_success' WHEN kind < 0.87 THEN 'jwt.auth_failure'
        ELSE 'jwt.auth_success' END AS event,
    CASE WHEN kind < 0.04 THEN 'invalid_api_key' WHEN kind < 0.05 THEN 'ip_blocked'
        WHEN kind < 0.06 THEN 'insufficient_scope' WHEN kind < 0.075 THEN 'rate_limited'
        WHEN kind >= 0.85 AND kind < 0.87 THEN 'token_expired' END AS code,
    CASE WHEN kind < 0.04 THEN 'invalid' END AS reason,
    pg_temp.id('tenant', key % :tenants) AS tenant_id, pg_temp.id('key', key) AS key_id,
    CASE WHEN kind >= 0.85 THEN 'user-' || address % :users END AS user_id,
    CASE WHEN kind >= 0.85 THEN 'app' ELSE 'api_key' END AS provider,
    '198.19.0.1'::inet + address AS ip, pg_temp.pick('{GET,GET,POST}', n) AS method,
    pg_temp.pick('{/api/me,/api/reports/daily,/api/orders,/ws}', n) AS path, 'curl/8.5.0' AS user_agent,
    pg_temp.id('request', n) AS request_id, 'node-1' AS node, 1::bigint AS count
FROM outcomes;

-- Filling a partition before attaching it builds each index once, which is much faster.
CREATE INDEX ON outcomes (at);
ANALYZE outcomes;
SELECT format('CREATE TABLE doorward.audit_events_%s (LIKE doorward.audit_events)', day),
    format('INSERT INTO doorward.audit_events_%s SELECT * FROM events WHERE at >= %L AND at < %L',
        day, to_timestamp((day + 1) * 86400), to_timestamp((day + 2) * 86400)),
    format('ALTER TABLE doorward.audit_events ATTACH PARTITION doorward.audit_events_%s FOR VALUES FROM (%s) TO (%s)',
        day, day * 10000000000, (day + 1) * 10000000000)
FROM (SELECT floor(extract(epoch FROM now()) / 86400)::bigint - 1 - back FROM generate_series(0, 31) AS back) AS days (day)
\gexec

-- The sums that the gateway would have kept. Its own rows, already summed, lie past all of these.
INSERT INTO doorward.traffic
SELECT width, dimension, subject, date_trunc(width, at), count(*) - count(code), count(code)
FROM (VALUES ('minute', interval '3 hours'), ('hour', '3 days'), ('day', '90 days')) AS kept (width, age),
    LATERAL (SELECT * FROM doorward.audit_events WHERE at > now() - age AND node = 'node-1') AS recent,
    LATERAL (VALUES
        ('all', ''), ('code', code), ('tenant', tenant_id::text), ('key', key_id::text),
        ('ip', CASE WHEN code IS NOT NULL THEN host(ip) END)
    ) AS dimensions (dimension, subject)
WHERE subject IS NOT NULL AND (dimension, width) <> ('key', 'minute')
GROUP BY 1, 2, 3, 4
ORDER BY 4
ON CONFLICT DO NOTHING;

INSERT INTO doorward.key_usage
SELECT key_id, max(at), count(*) - count(code), count(code)
FROM doorward.audit_events WHERE key_id IS NOT NULL GROUP BY key_id
ON CONFLICT DO NOTHING;

VACUUM ANALYZE;
