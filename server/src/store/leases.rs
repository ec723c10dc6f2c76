//! Named rights that one node holds at a time, and marks on what may happen only once.

use std::time::{Duration, Instant};

use diesel::{dsl, prelude::*, sql_types};
use tokio::time::sleep;

use super::{Db, StoreError, schema::leases};
use crate::domain::{Digest, Time};

const POLL_INTERVAL: Duration = Duration::from_millis(50);

/// Runs `job` while no other node runs one of this name. A row and not a lock, so that no
/// connection is held meanwhile; if this node dies, the others wait out `limit`.
pub(crate) async fn alone<T>(
    db: &Db,
    name: &str,
    limit: Duration,
    job: impl Future<Output = T>,
) -> Result<T, StoreError> {
    let began = Instant::now();
    let until = loop {
        let name = name.to_owned();
        match db.run(move |conn| take(conn, &name, limit)).await? {
            Some(until) => break until,
            None if began.elapsed() < limit => sleep(POLL_INTERVAL + began.elapsed() / 10).await,
            None => return Err(StoreError::Unavailable("another node holds the lease".into())),
        }
    };
    let done = job.await;
    let own = leases::table.find(id(name)).filter(leases::expires_at.eq(until));
    if let Err(error) = db.run(|conn| diesel::delete(own).execute(conn)).await {
        tracing::debug!(%error, "a lease is left to expire");
    }
    Ok(done)
}

/// When the lease will end, by Postgres's clock. `None` if somebody holds it.
pub(crate) fn take(
    conn: &mut PgConnection,
    name: &str,
    length: Duration,
) -> QueryResult<Option<Time>> {
    #[derive(QueryableByName)]
    struct Taken(#[diesel(sql_type = sql_types::Timestamptz, column_name = expires_at)] Time);

    let taken = diesel::sql_query(
        "INSERT INTO doorward.leases AS held VALUES ($1, now() + make_interval(secs => $2))
         ON CONFLICT (id) DO UPDATE SET expires_at = excluded.expires_at WHERE held.expires_at <= now()
         RETURNING expires_at",
    )
    .bind::<sql_types::Bytea, _>(id(name))
    .bind::<sql_types::Double, _>(length.as_secs_f64());
    Ok(taken.get_result::<Taken>(conn).optional()?.map(|taken| taken.0))
}

pub(super) fn prune(conn: &mut PgConnection) -> QueryResult<()> {
    diesel::delete(leases::table.filter(leases::expires_at.lt(dsl::now))).execute(conn).map(drop)
}

fn id(name: &str) -> Vec<u8> {
    Digest::of(name).0.to_vec()
}
