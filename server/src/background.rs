//! The runtime for all work outside requests, and the reporting of background jobs that fail.
//!
//! The runtime has a single async thread, which also drives calls to providers and Redis. Work that
//! grows with the amount of data must go through `spawn_blocking`.

use std::{
    fmt::Display,
    time::{Duration, Instant},
};

use parking_lot::Mutex;
use prometheus_client::metrics::{counter::Counter, family::Family};
use tokio::{runtime::Handle, sync::oneshot};

use crate::domain::Error;

/// Enough for the pool's queries, DNS look-ups, and queries that hang on a dead connection.
const BLOCKING_THREADS: usize = 128;
/// A job that keeps failing logs at most one warning in this time.
const WARNING_INTERVAL: Duration = Duration::from_secs(600);

/// A separate runtime, so that background work neither delays an actix worker nor dies with one.
/// Dropping it cancels every task.
pub(crate) struct Background {
    handle: Handle,
    running: Mutex<Option<oneshot::Sender<()>>>,
}

impl Background {
    pub(crate) fn start() -> Result<Self, Error> {
        let failed = |error| Error::new(format!("cannot start a background thread: {error}"));
        let runtime = tokio::runtime::Builder::new_current_thread()
            .enable_all()
            .max_blocking_threads(BLOCKING_THREADS)
            .thread_name("doorward-io")
            .build()
            .map_err(failed)?;
        let handle = runtime.handle().clone();
        let (running, stopped) = oneshot::channel();
        let run = move || {
            let _ = runtime.block_on(stopped);
            runtime.shutdown_background();
        };
        std::thread::Builder::new().name("doorward".into()).spawn(run).map_err(failed)?;
        Ok(Self { handle, running: Mutex::new(Some(running)) })
    }

    pub(crate) fn handle(&self) -> &Handle {
        &self.handle
    }

    pub(crate) fn stop(&self) {
        self.running.lock().take();
    }
}

/// The failure counts of a node's recurring jobs, by job name.
#[derive(Default)]
pub(crate) struct Jobs {
    pub failures: Family<[(&'static str, &'static str); 1], Counter>,
}

impl Jobs {
    /// `name` becomes the metric's `job` label. Add it to the table in `docs/operations.md`.
    pub(crate) fn register(&self, name: &'static str) -> Job {
        let failures = self.failures.get_or_create_owned(&[("job", name)]);
        Job { name, failures, warned_at: None, is_reported_failing: false }
    }
}

/// Reports the results of one recurring job, which has no caller to return an error to.
pub(crate) struct Job {
    name: &'static str,
    failures: Counter,
    warned_at: Option<Instant>,
    /// The job's last log line was a warning, so its next success is logged too.
    is_reported_failing: bool,
}

impl Job {
    /// Call it after every run. It counts each failure, and warns once per [`WARNING_INTERVAL`].
    pub(crate) fn record<T>(&mut self, result: &Result<T, impl Display>) {
        let job = self.name;
        let Err(error) = result else {
            if std::mem::take(&mut self.is_reported_failing) {
                tracing::info!(job, "a background job works again");
            }
            return;
        };
        self.failures.inc();
        if self.warned_at.is_some_and(|at| at.elapsed() < WARNING_INTERVAL) {
            tracing::debug!(job, %error, "a background job failed again");
        } else {
            tracing::warn!(job, %error, "a background job failed; it will be retried");
            self.warned_at = Some(Instant::now());
            self.is_reported_failing = true;
        }
    }
}
