//! Large changes, such as imports, that would hold the feed's lock for too long.

use diesel::{connection::SimpleConnection, dsl, prelude::*};

use super::lock_feed;

const LOCK: &str = "hashtextextended('doorward bulk change', 0)";

/// A long transaction that adds rows without holding the feed's lock, so that it delays no
/// revocation. Its rows carry a version far ahead of the feed's, and the feed jumps to that
/// version just before the commit: to the nodes, it is one more change in commit order.
#[must_use]
pub(crate) struct BulkChange(());

impl BulkChange {
    /// Waits for any other bulk change to finish, since two at once could publish out of order.
    pub(crate) fn begin(conn: &mut PgConnection) -> QueryResult<Self> {
        // The connection may have cached a plan for the foreign key check when there were few
        // tenants. That plan would scan the whole table for each new key.
        conn.batch_execute("SET LOCAL enable_seqscan = off; DISCARD PLANS")?;
        conn.batch_execute(&format!(
            "SELECT pg_advisory_xact_lock({LOCK});
             SELECT set_config('doorward.version', (version + 1000000000)::text, true)
             FROM doorward.feed"
        ))?;
        Ok(Self(()))
    }

    /// If this returns false, no bulk change can begin until the caller's transaction ends.
    pub(crate) fn is_running(conn: &mut PgConnection) -> QueryResult<bool> {
        let busy = format!("NOT pg_try_advisory_xact_lock_shared({LOCK})");
        diesel::select(dsl::sql::<diesel::sql_types::Bool>(&busy)).get_result(conn)
    }

    /// Takes the feed's lock. The commit should follow at once.
    pub(crate) fn publish(self, conn: &mut PgConnection) -> QueryResult<()> {
        let jump =
            "UPDATE doorward.feed SET version = current_setting('doorward.version')::bigint - 1
                    WHERE version < current_setting('doorward.version')::bigint";
        if diesel::sql_query(jump).execute(conn)? != 1 {
            return Err(diesel::result::Error::RollbackTransaction);
        }
        conn.batch_execute("SELECT set_config('doorward.version', '', true)")?;
        lock_feed(conn)
    }
}
