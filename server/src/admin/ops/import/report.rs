//! What an import did or would do, and what stands in its way.

use std::fmt;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::domain::Time;

const MAX_PROBLEMS: usize = 100;

#[derive(Debug, Default, Serialize, ToSchema)]
pub(crate) struct ImportReport {
    pub keys: u64,
    /// Of `keys`, those whose expiry has passed. They are imported, and refused when used.
    pub expired_keys: u64,
    pub new_tenants: u64,
    /// Headings that mean nothing to Doorward.
    pub ignored_columns: Vec<String>,
    /// The first rows, as they were understood.
    pub sample: Vec<SampleRow>,
    /// The first 100, by line. With any problem, nothing is imported.
    pub problems: Vec<Problem>,
    pub problem_count: u64,
}

#[derive(Debug, Serialize, ToSchema)]
pub(crate) struct SampleRow {
    pub line: u64,
    pub tenant: String,
    pub name: String,
    /// Empty if the key is given as its SHA-256.
    pub prefix: String,
    pub scopes: Vec<String>,
    #[schema(value_type = Option<String>, format = DateTime)]
    pub expires_at: Option<Time>,
}

/// It quotes no cell but a date: in a row whose columns have slipped, any cell may be a key.
#[derive(Debug, Serialize, Deserialize, ToSchema)]
pub(crate) struct Problem {
    pub line: u64,
    pub message: String,
}

impl ImportReport {
    pub(super) fn refuse(&mut self, line: u64, message: impl Into<String>) {
        self.problem_count += 1;
        let place = self.problems.partition_point(|earlier| earlier.line <= line);
        self.problems.insert(place, Problem { line, message: message.into() });
        self.problems.truncate(MAX_PROBLEMS);
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}: {}", self.line, self.message)
    }
}
