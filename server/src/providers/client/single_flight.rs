//! Work that concurrent callers share.

use std::{collections::HashMap, hash::Hash, panic::AssertUnwindSafe, sync::Arc, time::Duration};

use futures_util::{
    FutureExt,
    future::{BoxFuture, Shared},
};
use parking_lot::Mutex;
use tokio::{runtime::Handle, time::timeout};

use crate::{domain::Denial, providers::unavailable};

const MAX_CALLS: usize = 4096;

type SharedCall<T> = Shared<BoxFuture<'static, Result<T, Denial>>>;

/// A job runs to completion in the background, even if every caller disconnects or times out. A
/// refresh that was dropped halfway would lose a single-use token.
pub(crate) struct SingleFlight<K, T> {
    running: Arc<Mutex<HashMap<K, SharedCall<T>>>>,
    wait_limit: Duration,
    runtime: Handle,
}

impl<K, T> SingleFlight<K, T>
where
    K: Copy + Eq + Hash + Send + 'static,
    T: Clone + Send + Sync + 'static,
{
    pub(crate) fn new(wait_limit: Duration, runtime: &Handle) -> Self {
        Self { running: Arc::default(), wait_limit, runtime: runtime.clone() }
    }

    /// Waits for the job that is already running for `key`, or starts `job` if there is none.
    pub(crate) async fn share(
        &self,
        key: K,
        job: impl Future<Output = Result<T, Denial>> + Send + 'static,
    ) -> Result<T, Denial> {
        let call = self.join(key, job)?;
        let late = |_| unavailable(format!("no answer within {:?}", self.wait_limit));
        timeout(self.wait_limit, call).await.map_err(late)?
    }

    fn join(
        &self,
        key: K,
        job: impl Future<Output = Result<T, Denial>> + Send + 'static,
    ) -> Result<SharedCall<T>, Denial> {
        let mut running = self.running.lock();
        if running.len() >= MAX_CALLS && !running.contains_key(&key) {
            return Err(unavailable("too many calls are waiting for the provider"));
        }
        let start = || {
            let all = self.running.clone();
            let task = self.runtime.spawn(async move {
                // Remove the key even after a panic, or every later call with it would fail.
                let result = AssertUnwindSafe(job).catch_unwind().await;
                all.lock().remove(&key);
                result.ok()
            });
            let result = task.map(|done| match done {
                Ok(Some(result)) => result,
                Ok(None) | Err(_) => Err(unavailable("the call was cut short")),
            });
            result.boxed().shared()
        };
        Ok(running.entry(key).or_insert_with(start).clone())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn a_job_that_panics_leaves_its_key_free() {
        let single_flight = SingleFlight::new(Duration::from_secs(60), &Handle::current());
        assert!(single_flight.share((), async { panic!("on purpose") }).await.is_err());
        assert_eq!(single_flight.share((), async { Ok(7) }).await, Ok(7));
    }
}
