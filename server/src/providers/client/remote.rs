//! Credentials that only their provider can check. Concurrent callers share one call, and a success
//! is cached briefly.

use std::{sync::Arc, time::Duration};

use chrono::Utc;
use parking_lot::Mutex;
use quick_cache::sync::Cache;
use tokio::runtime::Handle;

use super::single_flight::SingleFlight;
use crate::domain::{Denial, Digest, Principal, Time, after};

const CAPACITY: usize = 100_000;
/// Lets a call report its own timeout before its callers give up.
const MARGIN: Duration = Duration::from_millis(50);

pub(crate) struct RemoteChecks {
    provider: Arc<str>,
    accepted: Cache<Digest, (Arc<Principal>, Time)>,
    cache_for: Duration,
    single_flight: SingleFlight<Digest, Arc<Principal>>,
    last_error: Mutex<Option<String>>,
}

impl RemoteChecks {
    pub(crate) fn new(
        provider: &str,
        timeout: Duration,
        cache_for: Duration,
        runtime: &Handle,
    ) -> Arc<Self> {
        Arc::new(Self {
            provider: provider.into(),
            accepted: Cache::new(CAPACITY),
            cache_for,
            single_flight: SingleFlight::new(timeout + MARGIN, runtime),
            last_error: Mutex::default(),
        })
    }

    pub(crate) fn cached(&self, digest: &Digest, now: Time) -> Option<Arc<Principal>> {
        self.accepted.get(digest).filter(|(_, until)| now < *until).map(|(principal, _)| principal)
    }

    pub(crate) async fn check(
        self: &Arc<Self>,
        digest: Digest,
        call: impl Future<Output = Result<Principal, Denial>> + Send + 'static,
    ) -> Result<Arc<Principal>, Denial> {
        // The cache time counts from the start of the call, because the user may log out while the
        // response is on its way.
        let (checks, until) = (self.clone(), after(Utc::now(), self.cache_for));
        let job = async move {
            let result = call.await.map(Arc::new);
            let last_error = result.as_ref().err().filter(|it| it.is_outage()).map(Denial::cause);
            if let Some(error) = last_error.as_deref() {
                tracing::warn!(provider = &*checks.provider, error, "could not check a credential");
            }
            *checks.last_error.lock() = last_error.map(Into::into);
            result.inspect(|principal| checks.accepted.insert(digest, (principal.clone(), until)))
        };
        self.single_flight.share(digest, job).await
    }

    pub(crate) fn last_error(&self) -> Option<String> {
        self.last_error.lock().clone()
    }
}
