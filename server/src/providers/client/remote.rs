//! Credentials that only their provider can judge: one call for many callers, briefly remembered.

use std::{sync::Arc, time::Duration};

use chrono::Utc;
use parking_lot::Mutex;
use quick_cache::sync::Cache;
use tokio::runtime::Handle;

use crate::{
    domain::{Denial, Digest, Principal, Time, after},
    providers::SingleFlight,
};

const CAPACITY: usize = 100_000;
/// Lets a call report its own timeout before its callers give up.
const MARGIN: Duration = Duration::from_millis(50);

pub(crate) struct RemoteChecks {
    provider: Arc<str>,
    accepted: Cache<Digest, (Arc<Principal>, Time)>,
    keep_for: Duration,
    single_flight: SingleFlight<Digest, Arc<Principal>>,
    fault: Mutex<Option<String>>,
}

impl RemoteChecks {
    pub(crate) fn new(
        provider: &str,
        timeout: Duration,
        keep_for: Duration,
        runtime: &Handle,
    ) -> Arc<Self> {
        Arc::new(Self {
            provider: provider.into(),
            accepted: Cache::new(CAPACITY),
            keep_for,
            single_flight: SingleFlight::new(timeout + MARGIN, runtime),
            fault: Mutex::default(),
        })
    }

    pub(crate) fn cached(&self, digest: &Digest, now: Time) -> Option<Arc<Principal>> {
        self.accepted.get(digest).filter(|(_, until)| now < *until).map(|(principal, _)| principal)
    }

    pub(crate) async fn ask(
        self: &Arc<Self>,
        digest: Digest,
        call: impl Future<Output = Result<Principal, Denial>> + Send + 'static,
    ) -> Result<Arc<Principal>, Denial> {
        // Counted from the question, since a logout may come while the answer is on its way.
        let (checks, until) = (self.clone(), after(Utc::now(), self.keep_for));
        let job = async move {
            let result = call.await.map(Arc::new);
            let fault = result.as_ref().err().filter(|it| it.is_outage()).map(Denial::cause);
            if let Some(error) = fault.as_deref() {
                tracing::warn!(provider = &*checks.provider, error, "could not check a credential");
            }
            *checks.fault.lock() = fault.map(Into::into);
            result.inspect(|principal| checks.accepted.insert(digest, (principal.clone(), until)))
        };
        self.single_flight.share(digest, job).await
    }

    pub(crate) fn fault(&self) -> Option<String> {
        self.fault.lock().clone()
    }
}
