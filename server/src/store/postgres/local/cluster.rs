//! Creating, starting and stopping the private cluster.

use std::{
    fs::{self, DirBuilder, File, Permissions},
    io,
    os::unix::{
        ffi::OsStrExt,
        fs::{DirBuilderExt, MetadataExt, OpenOptionsExt, PermissionsExt},
    },
    path::{Path, PathBuf},
    process::Child,
    time::{Duration, Instant},
};

use percent_encoding::{NON_ALPHANUMERIC, percent_encode};
use rustix::process::{Pid, Signal, geteuid, kill_process};

use super::programs::Programs;
use crate::{
    domain::{Digest, Error, Secret},
    store::{DataDir, postgres::connect},
};

const SOCKET_FILE: &str = ".s.PGSQL.5432";
/// Linux allows 107 bytes in a socket's path, and macOS 103.
const MAX_SOCKET_PATH: usize = 103;
/// Recovery after a crash can take a while.
const START_TIMEOUT: Duration = Duration::from_secs(120);

pub(super) struct Cluster {
    programs: Programs,
    data_dir: DataDir,
    data: PathBuf,
    socket_dir: PathBuf,
}

impl Cluster {
    pub(super) fn prepare(data_dir: &DataDir) -> Result<Self, Error> {
        let home = data_dir.path().join("postgres");
        let data = home.join("data");
        let major = fs::read_to_string(data.join("PG_VERSION")).ok();
        let programs = Programs::find(major.as_ref().and_then(|text| text.trim().parse().ok()))?;
        let cluster =
            Self { programs, data_dir: data_dir.clone(), data, socket_dir: socket_dir(&home) };

        cluster.check_reachable()?;
        for folder in [&home, &cluster.socket_dir] {
            cluster.make_private(folder).map_err(|error| data_dir.failed(error))?;
        }
        if major.is_none() {
            cluster.create(&home)?;
        }
        Ok(cluster)
    }

    pub(super) fn url(&self) -> Secret {
        let host = percent_encode(self.socket_dir.as_os_str().as_bytes(), NON_ALPHANUMERIC);
        Secret::new(format!("postgres:///postgres?user=postgres&port=5432&host={host}"))
    }

    /// Returns once Postgres takes connections.
    pub(super) fn start(&self) -> Result<Child, Error> {
        self.clear_leftovers();
        let log = self.data_dir.path().join("postgres.log");
        let deadline = Instant::now() + START_TIMEOUT;
        let mut attempts = 0;
        let mut postgres = self.spawn(&log).map_err(|error| self.data_dir.failed(error))?;
        while connect::connect(&self.url()).is_err() {
            let exited = !matches!(postgres.try_wait(), Ok(None));
            if Instant::now() > deadline || (exited && attempts == 10) {
                stop(&mut postgres);
                let text = fs::read_to_string(&log).unwrap_or_default();
                let cause =
                    text.lines().rfind(|line| line.contains("FATAL")).unwrap_or("timed out");
                return Err(Error::new(format!(
                    "the private Postgres did not start ({cause}): see {}",
                    log.display()
                )));
            }
            std::thread::sleep(Duration::from_millis(if exited { 300 } else { 25 }));
            // After Postgres is killed, its workers briefly keep the shared memory, and a new
            // Postgres exits when it finds that.
            if exited {
                attempts += 1;
                postgres = self.spawn(&log).map_err(|error| self.data_dir.failed(error))?;
            }
        }
        Ok(postgres)
    }

    fn spawn(&self, log: &Path) -> io::Result<Child> {
        let log = File::options().create(true).append(true).mode(0o600).open(log)?;
        let mut postgres = self.programs.command("postgres");
        postgres.arg("-D").arg(&self.data).args(["-p", "5432", "-c", "listen_addresses="]);
        postgres.arg("-k").arg(format!("\"{}\"", self.socket_dir.display()));
        postgres.args(["-c", "log_checkpoints=off"]).stdout(log.try_clone()?).stderr(log).spawn()
    }

    /// A Doorward that was killed leaves its Postgres running, or lock files with a stale pid.
    fn clear_leftovers(&self) {
        let pid_file = self.data.join("postmaster.pid");
        let Ok(text) = fs::read_to_string(&pid_file) else { return };
        let pid = text.lines().next().unwrap_or_default();
        let is_running = if Path::new("/proc/self").exists() {
            // The pid may have been reused by another program, or belong to a zombie process.
            let command = fs::read(format!("/proc/{pid}/cmdline")).unwrap_or_default();
            command.split(|byte| *byte == 0).any(|arg| arg == self.data.as_os_str().as_bytes())
        } else {
            connect::connect(&self.url()).is_ok()
        };
        if is_running {
            tracing::info!("stopping the private Postgres that an earlier run left behind");
            let mut pg_ctl = self.programs.command("pg_ctl");
            let _ = pg_ctl.args(["stop", "-m", "fast", "-D"]).arg(&self.data).output();
        } else if Path::new("/proc/self").exists() && connect::connect(&self.url()).is_err() {
            let _ = fs::remove_file(self.socket_dir.join(format!("{SOCKET_FILE}.lock")));
            let _ = fs::remove_file(pid_file);
        }
    }

    /// Creates the cluster in a temporary folder and then renames that, so that an interrupted
    /// first run leaves no half-made cluster.
    fn create(&self, home: &Path) -> Result<(), Error> {
        let temporary = home.join("draft");
        let _ = fs::remove_dir_all(&temporary);
        // `trust` authentication is safe here: the only way in is a socket in a folder that no one else can enter.
        let mut initdb = self.programs.command("initdb");
        initdb.args(["--username=postgres", "--auth=trust", "--encoding=UTF8", "--locale=C"]);
        let output =
            initdb.arg(&temporary).output().map_err(|error| self.data_dir.failed(error))?;
        if !output.status.success() {
            let message = String::from_utf8_lossy(&output.stderr);
            return Err(Error::new(format!(
                "cannot create the private Postgres ({}): pass another --data-dir, or set DATABASE_URL",
                message.lines().next().unwrap_or("initdb failed")
            )));
        }
        fs::rename(temporary, &self.data).map_err(|error| self.data_dir.failed(error))
    }

    /// Makes `folder` private to Postgres's user, refusing one that somebody else put there.
    fn make_private(&self, folder: &Path) -> io::Result<()> {
        DirBuilder::new().recursive(true).mode(0o700).create(folder)?;
        let found = fs::symlink_metadata(folder)?;
        let ours = [Some(geteuid().as_raw()), self.programs.run_as.map(|(user, _)| user)];
        if !found.is_dir() || !ours.contains(&Some(found.uid())) {
            return Err(io::Error::other(format!("{} belongs to another user", folder.display())));
        }
        fs::set_permissions(folder, Permissions::from_mode(0o700))?;
        let (user, group) = self.programs.run_as.unzip();
        std::os::unix::fs::chown(folder, user, group)
    }

    fn check_reachable(&self) -> Result<(), Error> {
        let Some((user, group)) = self.programs.run_as else { return Ok(()) };
        let path = self.data_dir.path();
        let opened = fs::metadata(path).and_then(|found| {
            fs::set_permissions(path, Permissions::from_mode(found.mode() | 0o011))
        });
        opened.map_err(|error| self.data_dir.failed(error))?;

        let is_closed = |folder: &&Path| {
            fs::metadata(folder).is_ok_and(|found| {
                let owns = (found.uid() == user, found.gid() == group);
                let search = if owns.0 {
                    0o100
                } else if owns.1 {
                    0o010
                } else {
                    0o001
                };
                found.mode() & search == 0
            })
        };
        path.ancestors().find(is_closed).map_or(Ok(()), |closed| {
            Err(Error::new(format!(
                "Postgres cannot run as root, and no other user may enter {}: \
                 pass a --data-dir outside it, such as /var/lib/doorward",
                closed.display()
            )))
        })
    }
}

/// A fast shutdown: open transactions roll back and a checkpoint is written.
pub(super) fn stop(postgres: &mut Child) {
    if matches!(postgres.try_wait(), Ok(None)) {
        let _ = kill_process(Pid::from_child(postgres), Signal::INT);
        let _ = postgres.wait();
    }
}

/// The socket goes next to the data. It goes under `/tmp` if that path is too long for a socket or
/// has characters that Postgres's settings cannot hold.
fn socket_dir(home: &Path) -> PathBuf {
    let fits = home.join(SOCKET_FILE).as_os_str().len() <= MAX_SOCKET_PATH;
    if fits && home.to_str().is_some_and(|text| !text.contains([',', '"'])) {
        return home.to_owned();
    }
    let name = hex::encode(&Digest::of(home.as_os_str().as_bytes()).0[..12]);
    format!("/tmp/doorward-{name}").into()
}
