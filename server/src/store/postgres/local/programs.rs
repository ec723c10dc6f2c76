//! Finding Postgres's programs, and a user to run them as.

use std::{
    os::unix::process::CommandExt,
    path::{Path, PathBuf},
    process::{Command, Stdio},
};

use crate::domain::Error;

/// Folders whose children each hold a `bin`: Debian, PGDG's RPMs, Homebrew and Postgres.app.
const INSTALL_ROOTS: [(&str, &str); 5] = [
    ("/usr/lib/postgresql", ""),
    ("/usr", "pgsql-"),
    ("/opt/homebrew/opt", "postgresql"),
    ("/usr/local/opt", "postgresql"),
    ("/Applications/Postgres.app/Contents/Versions", ""),
];

pub(super) struct Programs {
    bin: PathBuf,
    /// User and group. Postgres refuses to run as root.
    pub run_as: Option<(u32, u32)>,
}

impl Programs {
    /// Finds version `major`, or the newest if none is given. A cluster can be opened only by the
    /// major version that created it.
    pub(super) fn find(major: Option<u32>) -> Result<Self, Error> {
        let installed = folders().filter_map(|bin| Some((version(&bin)?, bin)));
        let found = installed.filter(|(version, _)| major.is_none_or(|major| major == *version));
        let (_, bin) = found.max_by_key(|(version, _)| *version).ok_or_else(|| match major {
            Some(major) => Error::new(format!(
                "the data folder was made by Postgres {major}, which is not installed: install it"
            )),
            None => Error::new(
                "Postgres is not installed: install it (`apt install postgresql`, \
                 `dnf install postgresql-server`, `brew install postgresql`) or set DATABASE_URL",
            ),
        })?;
        let run_as = rustix::process::geteuid().is_root().then(unprivileged_user).transpose()?;
        Ok(Self { bin, run_as })
    }

    /// In its own process group, so that Ctrl-C reaches Doorward first and it can flush.
    pub(super) fn command(&self, program: &str) -> Command {
        let mut command = Command::new(self.bin.join(program));
        command.env_clear().env("LC_ALL", "C").current_dir("/").stdin(Stdio::null());
        command.process_group(0);
        if let Some((user, group)) = self.run_as {
            command.uid(user).gid(group);
        }
        command
    }
}

fn folders() -> impl Iterator<Item = PathBuf> {
    let on_path: Vec<_> = std::env::var_os("PATH").iter().flat_map(std::env::split_paths).collect();
    let installed = INSTALL_ROOTS.into_iter().flat_map(|(root, prefix)| {
        let children = std::fs::read_dir(root).into_iter().flatten().flatten();
        let named = children.filter(move |it| it.file_name().to_string_lossy().starts_with(prefix));
        named.map(|child| child.path().join("bin"))
    });
    on_path.into_iter().chain(installed).filter(|bin| bin.join("initdb").is_file())
}

/// The major version, from output such as `postgres (PostgreSQL) 15.4`.
fn version(bin: &Path) -> Option<u32> {
    let output = Command::new(bin.join("postgres")).arg("--version").output().ok()?;
    let text = String::from_utf8(output.stdout).ok()?;
    text.split(|c: char| !c.is_ascii_digit()).find(|digits| !digits.is_empty())?.parse().ok()
}

fn unprivileged_user() -> Result<(u32, u32), Error> {
    let id = |flag, user| {
        let output = Command::new("id").args([flag, user]).output().ok()?;
        String::from_utf8(output.stdout).ok()?.trim().parse().ok()
    };
    let ids = |user| id("-u", user).zip(id("-g", user));
    ["postgres", "nobody"].into_iter().find_map(ids).ok_or_else(|| {
        Error::new("Postgres cannot run as root and there is no user `postgres`: create that user")
    })
}
