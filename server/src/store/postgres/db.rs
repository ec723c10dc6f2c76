//! The connection pool. Every call runs in a transaction, off the caller's thread, with a deadline.

use std::{sync::Arc, time::Duration};

use arc_swap::ArcSwap;
use diesel::{
    connection::SimpleConnection,
    prelude::*,
    r2d2::{self, ConnectionManager, CustomizeConnection, NopErrorHandler},
};
use tokio::{runtime::Handle, sync::Semaphore, time::timeout};

use super::connect;
use crate::{domain::Secret, store::StoreError};

const POOL_SIZE: u32 = 10;
const CHECKOUT_TIMEOUT: Duration = Duration::from_secs(2);
const DEFAULT_TIMEOUT: Duration = Duration::from_secs(10);

type Pool = r2d2::Pool<ConnectionManager<PgConnection>>;

#[derive(Clone)]
pub(crate) struct Db(Arc<Inner>);

struct Inner {
    url: Secret,
    pool: ArcSwap<Pool>,
    /// One for each connection. Callers wait here, so that waiting does not occupy a thread.
    permits: Arc<Semaphore>,
    runtime: Handle,
}

impl Db {
    pub(in crate::store) fn new(url: Secret, runtime: Handle) -> Self {
        let pool = ArcSwap::from_pointee(pool(&url));
        let permits = Arc::new(Semaphore::new(POOL_SIZE as usize));
        Self(Arc::new(Inner { url, pool, permits, runtime }))
    }

    pub(crate) fn url(&self) -> &Secret {
        &self.0.url
    }

    pub(crate) async fn run<T: Send + 'static>(
        &self,
        job: impl FnOnce(&mut PgConnection) -> QueryResult<T> + Send + 'static,
    ) -> Result<T, StoreError> {
        self.run_for(DEFAULT_TIMEOUT, |conn| job(conn).map_err(StoreError::from)).await
    }

    /// Like [`run`](Self::run), with a custom time limit and error type. An error rolls back.
    ///
    /// Once the job has started, it runs to its end even if the caller stops waiting.
    pub(crate) async fn run_for<T, E>(
        &self,
        limit: Duration,
        job: impl FnOnce(&mut PgConnection) -> Result<T, E> + Send + 'static,
    ) -> Result<T, E>
    where
        T: Send + 'static,
        E: From<StoreError> + From<diesel::result::Error> + Send + 'static,
    {
        let permit = timeout(DEFAULT_TIMEOUT, self.0.permits.clone().acquire_owned()).await;
        let permit = permit.map_err(|_| connect::timed_out())?;
        // A separate task holds the permit and enforces the deadline. The caller may be cancelled
        // while the job still uses its connection.
        let db = self.clone();
        let task = self.0.runtime.spawn(async move {
            let result = db.execute(limit, job).await;
            drop(permit);
            result
        });
        task.await.unwrap_or_else(|_| Err(interrupted().into()))
    }

    async fn execute<T, E>(
        &self,
        limit: Duration,
        job: impl FnOnce(&mut PgConnection) -> Result<T, E> + Send + 'static,
    ) -> Result<T, E>
    where
        T: Send + 'static,
        E: From<StoreError> + From<diesel::result::Error> + Send + 'static,
    {
        let (pool, url) = (self.0.pool.load_full(), self.0.url.clone());
        let call = self.0.runtime.spawn_blocking(move || {
            pool.get().map_err(|error| connect::failure(&url, &error))?.transaction(|conn| {
                // The idle timeout is shorter, so that a node which is cut off in mid-transaction
                // loses its locks before the statements that wait for them time out.
                conn.batch_execute(&format!(
                    "SET LOCAL statement_timeout = {}; \
                     SET LOCAL idle_in_transaction_session_timeout = {}; \
                     SET LOCAL jit = off",
                    limit.as_millis(),
                    limit.as_millis() / 3
                ))?;
                job(conn)
            })
        });
        match timeout(limit + CHECKOUT_TIMEOUT, call).await {
            Ok(Ok(result)) => result,
            Ok(Err(_)) => Err(interrupted().into()),
            Err(_) => {
                // Postgres would have cancelled a slow statement by now, so the connection is dead.
                // The pool's other connections probably are too, so replace them all.
                self.0.pool.store(Arc::new(self::pool(&self.0.url)));
                Err(connect::timed_out().into())
            }
        }
    }
}

fn interrupted() -> StoreError {
    StoreError::Unavailable("the call was cut short".into())
}

fn pool(url: &Secret) -> Pool {
    #[derive(Debug)]
    struct Prepare;

    impl CustomizeConnection<PgConnection, r2d2::Error> for Prepare {
        fn on_acquire(&self, conn: &mut PgConnection) -> Result<(), r2d2::Error> {
            connect::prepare(conn);
            Ok(())
        }
    }

    Pool::builder()
        .max_size(POOL_SIZE)
        .min_idle(Some(1))
        .idle_timeout(Some(Duration::from_secs(120)))
        .connection_timeout(CHECKOUT_TIMEOUT)
        .connection_customizer(Box::new(Prepare))
        // Callers report failures; the pool's own report could quote the URL.
        .error_handler(Box::new(NopErrorHandler))
        .build_unchecked(ConnectionManager::new(url.expose()))
}

#[cfg(test)]
impl Db {
    /// A pool whose every call fails, because there is no Postgres socket in `folder`.
    pub(super) fn unreachable(folder: &std::path::Path) -> Self {
        let url = Secret::new(format!("postgres:///none?host={}", folder.display()));
        Self::new(url, Handle::current())
    }
}

#[cfg(test)]
mod tests {
    use futures_util::FutureExt;

    use super::*;

    #[tokio::test]
    async fn an_abandoned_call_keeps_its_permit_until_its_job_ends() {
        let folder = tempfile::tempdir().unwrap();
        let db = Db::unreachable(folder.path());
        assert!(db.run(|_| Ok(())).now_or_never().is_none());
        assert_eq!(db.0.permits.available_permits(), POOL_SIZE as usize - 1);

        let all_permits = timeout(Duration::from_secs(60), db.0.permits.acquire_many(POOL_SIZE));
        assert!(all_permits.await.is_ok());
    }
}
