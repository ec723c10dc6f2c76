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
const DEFAULT_LIMIT: Duration = Duration::from_secs(10);

type Pool = r2d2::Pool<ConnectionManager<PgConnection>>;

#[derive(Clone)]
pub(crate) struct Db(Arc<Inner>);

struct Inner {
    url: Secret,
    pool: ArcSwap<Pool>,
    /// Callers queue here rather than each holding a blocked thread.
    permits: Semaphore,
    runtime: Handle,
}

impl Db {
    pub(crate) fn new(url: Secret, runtime: Handle) -> Self {
        let pool = ArcSwap::from_pointee(pool(&url));
        Self(Arc::new(Inner { url, pool, permits: Semaphore::new(POOL_SIZE as usize), runtime }))
    }

    pub(crate) fn url(&self) -> &Secret {
        &self.0.url
    }

    pub(crate) async fn run<T: Send + 'static>(
        &self,
        job: impl FnOnce(&mut PgConnection) -> QueryResult<T> + Send + 'static,
    ) -> Result<T, StoreError> {
        self.run_for(DEFAULT_LIMIT, |conn| job(conn).map_err(StoreError::from)).await
    }

    /// For jobs that take longer than most, or that have errors of their own. An error rolls back.
    pub(crate) async fn run_for<T, E>(
        &self,
        limit: Duration,
        job: impl FnOnce(&mut PgConnection) -> Result<T, E> + Send + 'static,
    ) -> Result<T, E>
    where
        T: Send + 'static,
        E: From<StoreError> + From<diesel::result::Error> + Send + 'static,
    {
        let permit = timeout(DEFAULT_LIMIT, self.0.permits.acquire()).await;
        let _permit = permit.map_err(|_| connect::timed_out())?;
        let (pool, url) = (self.0.pool.load_full(), self.0.url.clone());
        let call = self.0.runtime.spawn_blocking(move || {
            pool.get().map_err(|error| connect::failure(&url, &error))?.transaction(|conn| {
                // A node that is cut off in mid-transaction must lose its locks well before those
                // who wait for them give up.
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
            Ok(Err(_)) => Err(StoreError::Unavailable("the call was cut short".into()).into()),
            Err(_) => {
                // Postgres would have cancelled a slow statement, so the link itself is silent,
                // and the idle connections beside it would hang in the same way.
                self.0.pool.store(Arc::new(self::pool(&self.0.url)));
                Err(connect::timed_out().into())
            }
        }
    }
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
