//! The thread on which a gate does everything that is not a request.

use parking_lot::Mutex;
use tokio::{runtime::Handle, sync::oneshot};

use crate::domain::Error;

/// Room for the pool's calls, name look-ups, and calls abandoned on a link that went silent.
const BLOCKING_THREADS: usize = 128;

/// Its own runtime, so that background work neither delays an actix worker nor dies with one.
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
