//! Summing new audit rows into `traffic` and `key_usage`.
//!
//! Ids follow commit order and the cursor moves in the same transaction as the sums, so each row
//! is counted exactly once, and a request costs nothing beyond its audit row.

use std::time::Duration;

use diesel::{connection::SimpleConnection, prelude::*, sql_types::Int8};

use crate::store::{
    Db, StoreError,
    postgres::schema::{audit_events, audit_rollup},
};

const ROWS_PER_PASS: i64 = 50_000;

pub(super) async fn catch_up(db: &Db) -> Result<(), StoreError> {
    while db.run_for(Duration::from_secs(60), |conn| Ok::<_, StoreError>(pass(conn)?)).await? {}
    Ok(())
}

/// True if more rows are waiting.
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

pub(super) fn prune(conn: &mut PgConnection) -> QueryResult<()> {
    conn.batch_execute(
        "SELECT FROM doorward.audit_rollup FOR UPDATE;
         DELETE FROM doorward.traffic
         USING (VALUES ('minute', interval '3 hours'), ('hour', '3 days'), ('day', '90 days')) AS kept (width, age)
         WHERE traffic.width = kept.width
             AND dimension IN ('all', 'code', 'tenant', 'key', 'ip')
             AND bucket < now() - kept.age",
    )
}
