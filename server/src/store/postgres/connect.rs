//! Single connections to Postgres, and the timeouts that every connection gets.

use std::time::{Duration, Instant};

use diesel::{connection::CacheSize, prelude::*};
use futures_util::{StreamExt, stream::FuturesUnordered};
use percent_encoding::percent_decode_str;

use crate::{
    domain::{Error, Secret},
    store::{StoreError, error::first_line},
};

/// Without these, libpq waits for hours on a peer that has vanished.
const DEFAULTS: [(&str, &str); 6] = [
    ("application_name", "doorward"),
    ("connect_timeout", "4"),
    ("keepalives_idle", "10"),
    ("keepalives_interval", "3"),
    ("keepalives_count", "3"),
    ("tcp_user_timeout", "20000"),
];
const CONNECT_TIMEOUT: Duration = Duration::from_secs(5);
/// A probe that has had no answer for this long is tried on a new connection as well.
const RETRY_DELAY: Duration = Duration::from_millis(500);

/// A connection outside the pool, so that it is available however busy the pool is. After a
/// failure it reconnects on its next use.
pub(crate) struct DedicatedConnection {
    pub url: Secret,
    conn: Option<PgConnection>,
    /// How long the last probe took, so that a slow connection is not mistaken for a dead one.
    latency: Duration,
}

impl DedicatedConnection {
    pub(crate) fn new(url: Secret, conn: PgConnection) -> Self {
        Self { url, conn: Some(conn), latency: Duration::ZERO }
    }

    pub(crate) fn run_blocking<T>(
        &mut self,
        job: impl FnOnce(&mut PgConnection) -> QueryResult<T>,
    ) -> Result<T, StoreError> {
        Ok(job(self.conn.as_mut().ok_or_else(timed_out)?)?)
    }

    /// Discards the connection if the job fails or takes longer than `limit`.
    pub(crate) async fn run<T: Send + 'static>(
        &mut self,
        limit: Duration,
        job: impl FnOnce(&mut PgConnection) -> QueryResult<T> + Send + 'static,
    ) -> Result<T, StoreError> {
        let (value, conn, _) = attempt(self.conn.take(), self.url.clone(), limit, job).await?;
        self.conn = Some(conn);
        Ok(value)
    }

    /// Like [`run`](Self::run), for a short read that is retried while earlier attempts still wait.
    /// When packets are dropped, a single attempt would hang until its timeout even if the network
    /// recovered meanwhile.
    pub(crate) async fn probe<T: Send + 'static>(
        &mut self,
        limit: Duration,
        job: fn(&mut PgConnection) -> QueryResult<T>,
    ) -> Result<T, StoreError> {
        let (mut attempts, delay) = (FuturesUnordered::new(), RETRY_DELAY.max(2 * self.latency));
        loop {
            attempts.push(attempt(self.conn.take(), self.url.clone(), limit, job));
            if let Ok(Some(result)) = tokio::time::timeout(delay, attempts.next()).await {
                let (value, conn, latency) = result?;
                (self.conn, self.latency) = (Some(conn), latency);
                return Ok(value);
            }
        }
    }
}

/// Returns the job's value, the connection to use next, and how long the job took.
async fn attempt<T: Send + 'static>(
    conn: Option<PgConnection>,
    url: Secret,
    limit: Duration,
    job: impl FnOnce(&mut PgConnection) -> QueryResult<T> + Send + 'static,
) -> Result<(T, PgConnection, Duration), StoreError> {
    let mut conn = match conn {
        Some(conn) => conn,
        None => blocking_with_timeout(CONNECT_TIMEOUT, move || connect(&url)).await??,
    };
    let run = move || {
        let began = Instant::now();
        let value = job(&mut conn)?;
        // Behind a pooler, this connection can receive the listener's notifications. libpq would
        // queue them for ever.
        conn.notifications_iter().map_while(Result::ok).for_each(drop);
        Ok((value, conn, began.elapsed()))
    };
    blocking_with_timeout(limit, run).await?
}

async fn blocking_with_timeout<T: Send + 'static>(
    limit: Duration,
    job: impl FnOnce() -> T + Send + 'static,
) -> Result<T, StoreError> {
    let done = tokio::time::timeout(limit, tokio::task::spawn_blocking(job)).await;
    done.ok().and_then(Result::ok).ok_or_else(timed_out)
}

pub(crate) fn timed_out() -> StoreError {
    StoreError::Unavailable("Postgres did not answer in time".into())
}

pub(crate) fn connect(url: &Secret) -> Result<PgConnection, StoreError> {
    let mut conn = PgConnection::establish(url.expose()).map_err(|error| failure(url, &error))?;
    prepare(&mut conn);
    Ok(conn)
}

/// Named statements do not survive a transaction pooler.
pub(super) fn prepare(conn: &mut PgConnection) {
    conn.set_prepared_statement_cache_size(CacheSize::Disabled);
}

/// Removes the password from a connection error. libpq quotes the parts of a URL that it cannot
/// parse, and pieces of a password with an unescaped `@` or `/` can end up in any of them.
pub(super) fn failure(url: &Secret, error: &dyn std::error::Error) -> StoreError {
    let message = error.to_string();
    let mut message = first_line(&message).replace(url.expose(), "DATABASE_URL");
    let user_info = url.expose().split_once("://").and_then(|(_, rest)| rest.rsplit_once('@'));
    let password = user_info.and_then(|(user_info, _)| user_info.split_once(':'));
    for part in password.iter().flat_map(|(_, password)| password.split(['@', '/', ':', '?'])) {
        for spelling in [part, &percent_decode_str(part).decode_utf8_lossy()] {
            if spelling.len() > 2 {
                message = message.replace(spelling, "***");
            }
        }
    }
    StoreError::Unavailable(message)
}

/// Adds each of [`DEFAULTS`] that the URL does not set itself.
pub(crate) fn with_timeouts(url: &Secret) -> Result<Secret, Error> {
    let mut url = url.expose().to_owned();
    if !url.starts_with("postgres://") && !url.starts_with("postgresql://") {
        return Err(Error::new(
            "DATABASE_URL is not a Postgres URL: write postgres://user:password@host:5432/database",
        ));
    }
    for (name, value) in DEFAULTS {
        if !url.contains(&format!("{name}=")) {
            url = format!("{url}{}{name}={value}", if url.contains('?') { '&' } else { '?' });
        }
    }
    Ok(Secret::new(url))
}
