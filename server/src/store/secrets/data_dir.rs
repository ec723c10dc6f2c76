//! The data folder: generated secrets, the audit spool and the private Postgres.

use std::{
    fs::{self, DirBuilder, File},
    io::{self, ErrorKind, Write},
    os::unix::fs::{DirBuilderExt, OpenOptionsExt},
    path::{Path, PathBuf},
};

use crate::{
    config::Settings,
    domain::{Error, Secret, random_token},
};

#[derive(Clone)]
pub(crate) struct DataDir(PathBuf);

impl DataDir {
    /// Only works out the path. The folder is created when it is first needed.
    pub(crate) fn of(settings: &Settings) -> Result<Self, Error> {
        let path = settings.data_dir.clone().or_else(default_path);
        let path = path.and_then(|path| std::path::absolute(path).ok());
        path.map(Self).ok_or_else(|| Error::new("there is no home folder: pass --data-dir"))
    }

    pub(crate) fn path(&self) -> &Path {
        &self.0
    }

    /// Other users may enter the folder but not list it, since the private Postgres may run as one.
    pub(crate) fn create(&self) -> Result<(), Error> {
        DirBuilder::new().recursive(true).mode(0o711).create(&self.0).map_err(|e| self.failed(e))
    }

    /// Returns `given`, or else the secret in the file `name`, which is generated on first use.
    pub(crate) fn secret(&self, name: &str, given: Option<&Secret>) -> Result<Secret, Error> {
        if let Some(secret) = given {
            return Ok(secret.clone());
        }
        if let Some(secret) = self.kept_secret(name)? {
            return Ok(secret);
        }
        self.create()?;
        self.generate(name).map_err(|error| self.failed(error))?;
        self.kept_secret(name)?.ok_or_else(|| self.failed(ErrorKind::NotFound.into()))
    }

    pub(crate) fn kept_secret(&self, name: &str) -> Result<Option<Secret>, Error> {
        let path = self.0.join(name);
        match fs::read_to_string(&path) {
            Ok(text) if text.trim().len() >= 32 => Ok(Some(Secret::new(text.trim()))),
            Ok(_) => Err(Error::new(format!(
                "{} holds fewer than 32 characters: restore it from a backup",
                path.display()
            ))),
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
            Err(error) => Err(self.failed(error)),
        }
    }

    /// Creates the file atomically. If two processes race, both end up with the first one's secret.
    fn generate(&self, name: &str) -> io::Result<()> {
        let temporary = self.0.join(format!(".{name}.{}", uuid::Uuid::new_v4()));
        let mut file = File::options().write(true).create_new(true).mode(0o600).open(&temporary)?;
        writeln!(file, "{}", random_token())?;
        file.sync_all()?;
        let linked = fs::hard_link(&temporary, self.0.join(name));
        fs::remove_file(temporary)?;
        match linked {
            Err(error) if error.kind() != ErrorKind::AlreadyExists => Err(error),
            _ => File::open(&self.0)?.sync_all(),
        }
    }

    pub(in crate::store) fn failed(&self, error: io::Error) -> Error {
        Error::new(format!(
            "cannot use the data folder {} ({error}): pass --data-dir with one that this user may write",
            self.0.display()
        ))
    }
}

/// Root gets a folder outside its home, which the private Postgres's user could not enter.
fn default_path() -> Option<PathBuf> {
    if rustix::process::geteuid().is_root() {
        return Some("/var/lib/doorward".into());
    }
    let data_home = std::env::var_os("XDG_DATA_HOME").map(PathBuf::from);
    let data_home = data_home.filter(|path| path.is_absolute());
    Some(data_home.or_else(|| Some(std::env::home_dir()?.join(".local/share")))?.join("doorward"))
}
