//! Dropping old partitions, and moving the chain's start past them.

use std::time::Duration;

use aws_lc_rs::hmac;
use diesel::{connection::SimpleConnection, dsl, prelude::*, sql_types::Int8};

use super::chain::{Batch, ChainEnds, IDS_PER_DAY};
use crate::store::postgres::schema::audit_batches;

pub(crate) fn trim(conn: &mut PgConnection, key: &hmac::Key, keep: Duration) -> QueryResult<()> {
    // Postgres's clock, so that one node with a wrong date cannot erase the log.
    let now: i64 =
        diesel::select(dsl::sql::<Int8>("extract(epoch FROM now())::bigint")).get_result(conn)?;
    let first_day = (now - keep.as_secs() as i64) / 86_400;
    let last_expired = audit_batches::table
        .filter(audit_batches::first_id.lt(first_day * IDS_PER_DAY))
        .order(audit_batches::first_id.desc())
        .select(Batch::as_select());
    if last_expired.first(conn).optional()?.is_none() {
        return Ok(());
    }

    let mut ends = ChainEnds::lock(conn, key)?;
    let Some(last) = last_expired.first(conn).optional()? else { return Ok(()) };
    // Move the start only if this batch's seal is valid. Otherwise an attacker could copy a recent
    // batch into an old partition, and all batches before it would pass as dropped by retention.
    let before = audit_batches::table
        .filter(audit_batches::first_id.lt(last.first_id))
        .order(audit_batches::first_id.desc())
        .select(audit_batches::seal);
    let previous = before.first(conn).optional()?.unwrap_or_else(|| ends.start_seal.clone());
    if last.seal == last.seal_after(&previous, key) {
        (ends.start_seq, ends.start_seal) = (last.seq, last.seal);
    } else {
        tracing::error!(batch = last.seq, "dropping old audit rows that do not match their seal");
    }

    // Give up quickly if an export is reading the partition. Waiting would hold the chain's lock,
    // which all writers need.
    conn.batch_execute("SET LOCAL lock_timeout = 50")?;
    diesel::sql_query("CALL doorward.drop_audit_partitions($1)")
        .bind::<Int8, _>(first_day)
        .execute(conn)?;
    tracing::info!(through_batch = ends.start_seq, "dropped audit rows past their retention");
    ends.save(conn, key)
}
