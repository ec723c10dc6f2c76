//! Named rights that one node holds at a time, and marks on what may happen only once.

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
/// A holder whose lease ran out may only have been cut off from Postgres, with a result to store.
/// This outlasts one of its attempts, even on a link that went silent.
const HANDOVER: Duration = Duration::from_secs(15);

/// Runs `job` while no other node runs one of this name. A row and not a lock, so that no
/// connection is held meanwhile; if this node dies, the others wait out `limit`.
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
        tracing::debug!(%error, "a lease is left to expire");
    }
    Ok(done)
}

/// Like [`take`], with the time to leave to a holder that never gave the lease back.
fn take_over(
    conn: &mut PgConnection,
    name: &str,
    length: Duration,
) -> QueryResult<Option<(Time, Option<Duration>)>> {
    let lapsed = leases::table.find(id(name)).filter(leases::expires_at.le(dsl::now));
    let pause = (diesel::delete(lapsed).execute(conn)? > 0).then_some(HANDOVER);
    Ok(take(conn, name, length + pause.unwrap_or_default())?.map(|until| (until, pause)))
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

/// A lapsed lease stays for a while, as the sign that its holder may come back.
pub(crate) fn prune(conn: &mut PgConnection) -> QueryResult<()> {
    let long_ago = Utc::now() - TimeDelta::hours(1);
    diesel::delete(leases::table.filter(leases::expires_at.lt(long_ago))).execute(conn).map(drop)
}

fn id(name: &str) -> Vec<u8> {
    Digest::of(name).0.to_vec()
}
