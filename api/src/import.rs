//! Importing keys from a CSV file.

use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};
use uuid::Uuid;

/// The size of the largest file that can be imported.
pub const MAX_IMPORT_BYTES: usize = 256 << 20;

const MAX_PROBLEMS: usize = 100;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "server", derive(utoipa::IntoParams), into_params(parameter_in = Query))]
#[serde(default, deny_unknown_fields)]
pub struct ImportQuery {
    /// Check the file and change nothing.
    pub preview: bool,
    /// Answer 200 at once, with JSON Lines: `{done, total}` while rows are written, and last the
    /// `{status, body}` of the usual answer.
    pub progress: bool,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
pub struct ImportReport {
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

#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
pub struct SampleRow {
    pub line: u64,
    pub tenant: String,
    pub name: String,
    /// Empty if the key is given as its SHA-256.
    pub prefix: String,
    pub scopes: Vec<String>,
    pub expires_at: Option<DateTime<Utc>>,
}

/// It quotes no cell but a date: in a row whose columns have slipped, any cell may be a key.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
pub struct Problem {
    pub line: u64,
    pub message: String,
}

/// The response to a file that has problems: the usual error, and the problems.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ImportRefusal {
    pub error: String,
    pub code: String,
    pub request_id: Uuid,
    pub problems: Vec<Problem>,
    pub problem_count: u64,
}

/// One line of the response to an import with `progress=true`.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(untagged)]
pub enum ImportLine {
    Progress {
        done: u64,
        total: u64,
    },
    /// The last line: the response that would have been sent without `progress`.
    Finished {
        status: u16,
        body: serde_json::Value,
    },
}

impl ImportReport {
    /// Counts a problem, and lists it if it is among the first by line.
    pub fn add_problem(&mut self, line: u64, message: impl Into<String>) {
        self.problem_count += 1;
        let place = self.problems.partition_point(|earlier| earlier.line <= line);
        self.problems.insert(place, Problem { line, message: message.into() });
        self.problems.truncate(MAX_PROBLEMS);
    }
}

impl std::fmt::Display for Problem {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "line {}: {}", self.line, self.message)
    }
}
