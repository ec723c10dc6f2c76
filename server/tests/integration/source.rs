//! Names that the program cannot list for us, found in its source.

use std::{
    collections::BTreeSet,
    fs,
    path::{Path, PathBuf},
};

/// A path from the root of the repository.
pub fn in_repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path)
}

/// The code at or under `path`, without its tests.
pub fn code(path: &Path) -> String {
    if path.is_dir() {
        return fs::read_dir(path).unwrap().map(|entry| code(&entry.unwrap().path())).collect();
    }
    let is_test = path.ends_with("tests.rs") || path.ends_with("properties.rs");
    let text = if is_test { String::new() } else { fs::read_to_string(path).unwrap() };
    text.split("#[cfg(test)]\nmod tests {").next().unwrap().to_owned()
}

/// The strings in the settings code that look like the name of a variable.
pub fn variables() -> BTreeSet<String> {
    let is_variable = |word: &&str| {
        word.len() > 2
            && word.trim_end_matches('_').contains('_')
            && word.chars().all(|c| c.is_ascii_uppercase() || c == '_')
    };
    let config = code(&in_repository("server/src/config"));
    config.split('"').filter(is_variable).map(str::to_owned).collect()
}

/// Each error code with its status, wherever the code has `(status, "code"`.
pub fn error_codes() -> Vec<(String, String)> {
    let is_status = |text: &str| {
        text.parse().is_ok_and(|status: u16| (400..600).contains(&status))
            || text.starts_with("StatusCode::")
    };
    let source = code(&in_repository("server/src"));
    let pairs = source.split('(').filter_map(|rest| {
        let (status, rest) = rest.split_once(", \"")?;
        let (status, code) = (status.trim(), rest.split('"').next()?);
        (is_status(status) && !code.is_empty()).then(|| (status.to_owned(), code.to_owned()))
    });
    pairs.collect()
}
