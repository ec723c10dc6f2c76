//! Rollups: the totals of audit rows that are kept in `traffic` and `key_usage`.
//!
//! Ids follow commit order and the cursor moves in the same transaction as the totals, so each row
//! is counted exactly once, and a request costs nothing beyond its audit row.

use std::time::Duration;

use diesel::{connection::SimpleConnection, prelude::*, sql_types::Int8};
use uuid::Uuid;

use crate::store::{
    Db, StoreError,
    postgres::schema::{audit_events, audit_rollup, key_usage},
};

const ROWS_PER_PASS: i64 = 50_000;
const KEYS_PER_PRUNE: i64 = 10_000;

pub(super) async fn catch_up(db: &Db) -> Result<(), StoreError> {
    while db.run_for(Duration::from_secs(60), |conn| Ok::<_, StoreError>(pass(conn)?)).await? {}
    Ok(())
}

/// Adds the next rows to the totals. Returns true if more rows are waiting.
fn pass(conn: &mut PgConnection) -> QueryResult<bool> {
    let after: i64 = audit_rollup::table.select(audit_rollup::last_id).for_update().first(conn)?;
    let waiting = audit_events::table.filter(audit_events::id.gt(after)).select(audit_events::id);
    let full_pass =
        waiting.order(audit_events::id).offset(ROWS_PER_PASS).first::<i64>(conn).optional()?;
    let newest = waiting.order(audit_events::id.desc()).first::<i64>(conn).optional()?;
    let Some(through) = full_pass.or(newest) else { return Ok(false) };

    diesel::sql_query(include_str!("rollup.sql"))
        .bind::<Int8, _>(after)
        .bind::<Int8, _>(through)
        .execute(conn)?;
    diesel::update(audit_rollup::table).set(audit_rollup::last_id.eq(through)).execute(conn)?;
    Ok(full_pass.is_some())
}

pub(super) fn prune_traffic(conn: &mut PgConnection) -> QueryResult<()> {
    conn.batch_execute(
        "SELECT FROM doorward.audit_rollup FOR UPDATE;
         DELETE FROM doorward.traffic
         USING (VALUES ('minute', interval '3 hours'), ('hour', '3 days'), ('day', '90 days')) AS kept (width, age)
         WHERE traffic.width = kept.width
             AND dimension IN ('all', 'code', 'tenant', 'key', 'ip')
             AND bucket < now() - kept.age",
    )
}

/// Deletes the usage of keys that no longer exist. To stay cheap, it checks only
/// [`KEYS_PER_PRUNE`] rows, starting at the key id `from`, and returns where to start next time.
///
/// A foreign key cannot do this: version 0.1.0 inserts usage for deleted keys, and its rollups would
/// fail for good during a rolling upgrade.
pub(super) fn prune_key_usage(conn: &mut PgConnection, from: Uuid) -> QueryResult<Uuid> {
    // A rollup locks the same rows in another order, so the two must not run at once.
    conn.batch_execute("SELECT FROM doorward.audit_rollup FOR UPDATE")?;
    let remaining = key_usage::table.select(key_usage::key_id).filter(key_usage::key_id.ge(from));
    let next = remaining.order(key_usage::key_id).offset(KEYS_PER_PRUNE).first(conn).optional()?;
    // The scalar subquery forces index look-ups. With NOT EXISTS, Postgres may scan all keys.
    diesel::sql_query(
        "DELETE FROM doorward.key_usage
         WHERE key_id >= $1 AND key_id < $2
             AND (SELECT id FROM doorward.api_keys WHERE id = key_id) IS NULL",
    )
    .bind::<diesel::sql_types::Uuid, _>(from)
    .bind::<diesel::sql_types::Uuid, _>(next.unwrap_or(Uuid::max()))
    .execute(conn)?;
    Ok(next.unwrap_or(Uuid::nil()))
}
