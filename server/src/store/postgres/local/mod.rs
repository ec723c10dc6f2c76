//! The private Postgres: the machine's own binaries, on a Unix socket in the data folder.

mod cluster;
mod programs;

use std::{
    fs::File,
    process::Child,
    sync::mpsc::{self, RecvTimeoutError},
    thread::JoinHandle,
    time::Duration,
};

use cluster::Cluster;
use parking_lot::Mutex;

use crate::{
    domain::{Error, Secret},
    store::DataDir,
};

const WATCH_INTERVAL: Duration = Duration::from_millis(250);

/// Keeps Postgres running until it is stopped or dropped.
pub(crate) struct LocalPostgres {
    url: Secret,
    supervisor: Mutex<Option<(mpsc::Sender<()>, JoinHandle<()>)>>,
}

impl LocalPostgres {
    pub(crate) fn start(data_dir: &DataDir) -> Result<Self, Error> {
        let lock = lock(data_dir)?;
        let cluster = Cluster::prepare(data_dir)?;
        let postgres = cluster.start()?;
        let url = cluster.url();

        let (running, stopped) = mpsc::channel();
        let supervisor = std::thread::Builder::new()
            .name("doorward-postgres".into())
            .spawn(move || {
                supervise(&cluster, postgres, &stopped);
                drop(lock);
            })
            .map_err(|error| Error::new(format!("cannot start a thread: {error}")))?;
        Ok(Self { url, supervisor: Mutex::new(Some((running, supervisor))) })
    }

    pub(crate) fn check_installed() -> Result<(), Error> {
        programs::Programs::find(None).map(drop)
    }

    pub(crate) fn url(&self) -> Secret {
        self.url.clone()
    }

    /// Returns once Postgres has shut down.
    pub(crate) fn stop(&self) {
        if let Some((running, supervisor)) = self.supervisor.lock().take() {
            drop(running);
            let _ = supervisor.join();
        }
    }
}

impl Drop for LocalPostgres {
    fn drop(&mut self) {
        self.stop();
    }
}

/// The kernel releases this lock when its holder dies, however it dies.
fn lock(data_dir: &DataDir) -> Result<File, Error> {
    data_dir.create()?;
    let file = File::create(data_dir.path().join("lock")).map_err(|e| data_dir.failed(e))?;
    file.try_lock().map_err(|_| {
        Error::new(format!(
            "another Doorward is using the data folder {}: stop it, or pass another --data-dir",
            data_dir.path().display()
        ))
    })?;
    Ok(file)
}

fn supervise(cluster: &Cluster, mut postgres: Child, stopped: &mpsc::Receiver<()>) {
    while stopped.recv_timeout(WATCH_INTERVAL) == Err(RecvTimeoutError::Timeout) {
        if !matches!(postgres.try_wait(), Ok(None)) {
            tracing::warn!("the private Postgres has stopped; starting it again");
            match cluster.start() {
                Ok(restarted) => postgres = restarted,
                Err(error) => tracing::error!(%error, "could not restart the private Postgres"),
            }
        }
    }
    cluster::stop(&mut postgres);
}
