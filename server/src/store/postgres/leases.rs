//! Leases: named locks that expire, stored as rows.
//!
//! They let one node at a time do a job. A lease that is never released also records that
//! something has happened, so that a replay of it can be refused.

use std::time::{Duration, Instant};

use chrono::{TimeDelta, Utc};
use diesel::{dsl, prelude::*, sql_types};
use tokio::time::sleep;

use super::schema::leases;
use crate::{
    domain::{Digest, Time},
    store::{Db, StoreError},
};

const POLL_INTERVAL: Duration = Duration::from_millis(50);
/// How long to wait after taking over an expired lease. Its holder may just have lost Postgres and
/// still have a result to store. This is longer than one attempt to do so, even on a dead connection.
const HANDOVER_DELAY: Duration = Duration::from_secs(15);

/// Runs `job` while no other node runs one of this name. Unlike a Postgres lock, the lease holds no
/// connection meanwhile. If this node dies, the lease expires after `limit`.
pub(crate) async fn with_lease<T>(
    db: &Db,
    name: &str,
    limit: Duration,
    job: impl Future<Output = T>,
) -> Result<T, StoreError> {
    let began = Instant::now();
    let (until, pause) = loop {
        let name = name.to_owned();
        match db.run(move |conn| take_over(conn, &name, limit)).await? {
            Some(taken) => break taken,
            None if began.elapsed() < limit => sleep(POLL_INTERVAL + began.elapsed() / 10).await,
            None => return Err(StoreError::Unavailable("another node holds the lease".into())),
        }
    };
    if let Some(pause) = pause {
        sleep(pause).await;
    }
    let done = job.await;
    let own = leases::table.find(id(name)).filter(leases::expires_at.eq(until));
    if let Err(error) = db.run(|conn| diesel::delete(own).execute(conn)).await {
        tracing::debug!(%error, "could not release a lease; it will expire");
    }
    Ok(done)
}

/// Like [`take`], but also returns how long to wait if the previous holder never released it.
fn take_over(
    conn: &mut PgConnection,
    name: &str,
    length: Duration,
) -> QueryResult<Option<(Time, Option<Duration>)>> {
    let expired = leases::table.find(id(name)).filter(leases::expires_at.le(dsl::now));
    let pause = (diesel::delete(expired).execute(conn)? > 0).then_some(HANDOVER_DELAY);
    Ok(take(conn, name, length + pause.unwrap_or_default())?.map(|until| (until, pause)))
}

/// Takes the lease and returns when it expires, by Postgres's clock. `None` if it is already held.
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

/// Expired leases are kept for an hour, so that the next holder knows to wait for the previous one.
pub(in crate::store) fn prune(conn: &mut PgConnection) -> QueryResult<()> {
    let long_ago = Utc::now() - TimeDelta::hours(1);
    diesel::delete(leases::table.filter(leases::expires_at.lt(long_ago))).execute(conn).map(drop)
}

fn id(name: &str) -> Vec<u8> {
    Digest::of(name).0.to_vec()
}
