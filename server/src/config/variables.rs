//! Variables, from the process's environment and from `.env`.

use std::{
    cell::RefCell,
    collections::{BTreeSet, HashMap},
    fmt::Display,
    io::ErrorKind,
    path::Path,
    str::FromStr,
};

use super::{decode_text, dotenv};
use crate::domain::{Error, Secret};

const DEFAULT_FILE: &str = ".env";
/// With this in front, a variable beats the one of the bare name, which may be the app's.
const TWIN_PREFIX: &str = "DOORWARD_";

#[derive(Default)]
pub(super) struct Env {
    /// From the process or the builder. These beat the file's.
    given: HashMap<String, String>,
    file_name: String,
    in_file: HashMap<String, dotenv::Entry>,
    /// The file as Doorward 0.1 read it, which cut a value at a `$`.
    in_file_by_old_rules: HashMap<String, String>,
    used_from_file: RefCell<BTreeSet<String>>,
}

/// What was taken from `.env`. It is shown at start-up, since the file may be meant for the app.
#[derive(Debug, Default)]
pub(crate) struct EnvFileUse {
    pub file_name: String,
    pub variables: Vec<String>,
    pub warnings: Vec<String>,
}

impl Env {
    pub(super) fn of_process() -> Self {
        let vars = std::env::vars_os();
        let given = vars.filter_map(|(name, value)| {
            Some((name.into_string().ok()?, value.into_string().ok()?))
        });
        Self { given: given.collect(), ..Self::default() }
    }

    /// Reads the named file, which must exist, or else `.env` if it exists.
    pub(super) fn read_file(&mut self, named: Option<&Path>) -> Result<(), Error> {
        let path = named.unwrap_or(Path::new(DEFAULT_FILE));
        match std::fs::read(path) {
            Ok(bytes) => self.set_file(&path.display().to_string(), &bytes),
            // A folder named .env is a Python virtual environment.
            Err(error)
                if named.is_none()
                    && matches!(error.kind(), ErrorKind::NotFound | ErrorKind::IsADirectory) => {}
            Err(error) => {
                return Err(Error::new(format!("cannot read {}: {error}", path.display())));
            }
        }
        Ok(())
    }

    pub(super) fn set_file(&mut self, name: &str, bytes: &[u8]) {
        self.file_name = name.into();
        self.in_file = dotenv::parse(bytes, &self.given);
        let text = decode_text(bytes).unwrap_or_default();
        self.in_file_by_old_rules =
            dotenvy::from_read_iter(text.as_bytes()).filter_map(Result::ok).collect();
    }

    /// Sets a variable over all others, also over its twin.
    pub(super) fn insert(&mut self, name: &str, value: &str) {
        let twin = format!("{TWIN_PREFIX}{name}");
        self.given.remove(&twin);
        self.in_file.remove(&twin);
        self.given.insert(name.into(), value.into());
    }

    /// One of Doorward's own variables, under its twin's name or else its bare one.
    pub(super) fn get(&self, name: &str) -> Option<&str> {
        self.get_exact(&self.name_in_use(name))
    }

    /// An empty variable counts as unset, because Compose files and templates often leave some empty.
    pub(super) fn get_exact(&self, name: &str) -> Option<&str> {
        if self.file_entry(name).is_some_and(|it| self.is_set(name) || it.warning.is_some()) {
            self.used_from_file.borrow_mut().insert(name.into());
        }
        self.value(name)?.ok().filter(|value| !value.is_empty())
    }

    /// The value that Doorward 0.1 would have read, which knew no twins either.
    pub(super) fn secret_by_old_rules(&self, name: &str) -> Option<Secret> {
        let value = self.given.get(name).or(self.in_file_by_old_rules.get(name))?.trim();
        (!value.is_empty()).then(|| Secret::new(value))
    }

    pub(super) fn secret(&self, name: &str) -> Option<Secret> {
        self.get(name).map(Secret::new)
    }

    pub(super) fn parse<T: FromStr<Err: Display>>(&self, name: &str) -> Result<Option<T>, Error> {
        let invalid = |why| self.error(name, format!("is not valid: {why}"));
        self.get(name).map(|value| value.parse().map_err(invalid)).transpose()
    }

    pub(super) fn set<T: FromStr<Err: Display>>(
        &self,
        name: &str,
        to: &mut Option<T>,
    ) -> Result<(), Error> {
        *to = self.parse(name)?.or(to.take());
        Ok(())
    }

    /// `problem` follows the variable's name. For one from the file, this adds the line.
    pub(super) fn error(&self, name: &str, problem: impl Display) -> Error {
        let name = self.name_in_use(name);
        let Some(entry) = self.file_entry(&name) else {
            return Error::new(format!("{name} {problem}"));
        };
        let advice = match name.starts_with(TWIN_PREFIX) {
            true => String::new(),
            false => format!(
                ". If this line is the app's own, set {TWIN_PREFIX}{name}, or name another file with --env-file"
            ),
        };
        Error::new(format!("{}, line {}: {name} {problem}{advice}", self.file_name, entry.line))
    }

    /// Call this after all variables have been read. It fails if one of them is on a broken line.
    pub(super) fn file_use(&self) -> Result<EnvFileUse, Error> {
        let variables: Vec<String> = self.used_from_file.borrow().iter().cloned().collect();
        let mut warnings = Vec::new();
        for (name, entry) in variables.iter().filter_map(|it| Some((it, self.in_file.get(it)?))) {
            let place = format!("{}, line {}: {name}", self.file_name, entry.line);
            match &entry.value {
                Err(problem) => return Err(Error::new(format!("{place} {problem}"))),
                Ok(_) => warnings.extend(entry.warning.map(|it| format!("{place} {it}"))),
            }
        }
        Ok(EnvFileUse { file_name: self.file_name.clone(), variables, warnings })
    }

    fn name_in_use(&self, name: &str) -> String {
        let twin = format!("{TWIN_PREFIX}{name}");
        if self.is_set(&twin) { twin } else { name.into() }
    }

    /// A variable on a broken line counts as set.
    fn is_set(&self, name: &str) -> bool {
        self.value(name).is_some_and(|value| value != Ok(""))
    }

    fn value(&self, name: &str) -> Option<Result<&str, &String>> {
        match self.given.get(name) {
            Some(value) => Some(Ok(value.trim())),
            None => Some(self.in_file.get(name)?.value.as_ref().map(|value| value.trim())),
        }
    }

    fn file_entry(&self, name: &str) -> Option<&dotenv::Entry> {
        self.in_file.get(name).filter(|_| !self.given.contains_key(name))
    }
}
