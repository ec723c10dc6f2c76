WITH outcomes AS MATERIALIZED (
    SELECT date_trunc('minute', at) AS minute, code, tenant_id, key_id,
        CASE WHEN code IS NOT NULL THEN ip END AS ip,
        coalesce(sum(count) FILTER (WHERE code IS NULL), 0) AS allowed,
        coalesce(sum(count) FILTER (WHERE code IS NOT NULL), 0) AS denied,
        max(at) FILTER (WHERE code IS NULL) AS last_allowed
    FROM doorward.audit_events
    WHERE id > $1 AND id <= $2
        AND (event LIKE 'auth.%' OR event LIKE '%.auth\_%') AND event NOT LIKE 'admin.%'
    GROUP BY 1, 2, 3, 4, 5
),
-- An attacker can use any number of addresses, so only the busiest of each pass are kept.
busiest AS (
    SELECT ip FROM outcomes WHERE ip IS NOT NULL GROUP BY ip ORDER BY sum(denied) DESC LIMIT 20
),
usage AS (
    INSERT INTO doorward.key_usage AS old (key_id, last_used_at, allowed, denied)
    SELECT key_id, max(last_allowed), sum(allowed), sum(denied)
    FROM outcomes WHERE key_id IS NOT NULL GROUP BY key_id
    -- Skip deleted keys. The scalar subquery forces index look-ups in place of a scan of all keys.
    HAVING (SELECT id FROM doorward.api_keys WHERE id = key_id) IS NOT NULL
    ON CONFLICT (key_id) DO UPDATE SET
        last_used_at = greatest(old.last_used_at, excluded.last_used_at),
        allowed = old.allowed + excluded.allowed,
        denied = old.denied + excluded.denied
)
INSERT INTO doorward.traffic AS old (width, dimension, subject, bucket, allowed, denied)
SELECT width, dimension, subject, date_trunc(width, minute, 'UTC'), sum(allowed), sum(denied)
FROM outcomes,
    LATERAL (VALUES
        ('all', ''), ('code', code), ('tenant', tenant_id::text), ('key', key_id::text),
        ('ip', CASE WHEN ip IN (SELECT ip FROM busiest) THEN host(ip) END)
    ) AS dimensions (dimension, subject),
    (VALUES ('minute'), ('hour'), ('day')) AS widths (width)
-- There can be a million keys, so they get no rollups by the minute.
WHERE subject IS NOT NULL AND (dimension, width) <> ('key', 'minute')
GROUP BY 1, 2, 3, 4
ON CONFLICT (width, dimension, subject, bucket) DO UPDATE SET
    allowed = old.allowed + excluded.allowed,
    denied = old.denied + excluded.denied
