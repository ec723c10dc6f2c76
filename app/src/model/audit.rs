//! Decisions, past and hypothetical.

use serde::Deserialize;

use super::{Caller, Listing, Time, parse_time};
use crate::Outcome;

/// The audit page's filters, as they stand in its URL.
#[derive(Debug, Default, Deserialize)]
#[serde(default)]
pub struct AuditQuery {
    /// `allowed` or `denied`.
    pub outcome: String,
    pub event: String,
    pub code: String,
    pub tenant_id: String,
    pub key_id: String,
    pub user_id: String,
    pub provider: String,
    pub ip: String,
    pub request_id: String,
    pub(crate) from: String,
    pub(crate) to: String,
    pub cursor: String,
}

impl AuditQuery {
    /// The first instant included.
    pub fn since(&self) -> Outcome<Option<Time>> {
        parse_time("from", &self.from)
    }

    /// The first instant left out.
    pub fn until(&self) -> Outcome<Option<Time>> {
        parse_time("to", &self.to)
    }

    pub(crate) fn filters(&self) -> Vec<(&'static str, &str)> {
        vec![
            ("outcome", &self.outcome),
            ("event", &self.event),
            ("code", &self.code),
            ("tenant_id", &self.tenant_id),
            ("key_id", &self.key_id),
            ("user_id", &self.user_id),
            ("provider", &self.provider),
            ("ip", &self.ip),
            ("request_id", &self.request_id),
            ("from", &self.from),
            ("to", &self.to),
        ]
    }
}

#[derive(Debug, Default)]
pub struct AuditPage {
    pub entries: Listing<AuditEntry>,
    /// Set when the search stopped here, short of a full page, and the next page goes on.
    pub searched_to: Option<Time>,
}

#[derive(Debug)]
pub struct AuditEntry {
    pub id: String,
    pub at: Time,
    pub event: String,
    /// Present on denials.
    pub code: Option<String>,
    pub reason: Option<String>,
    pub caller: Caller,
    pub ip: Option<String>,
    pub method: Option<String>,
    pub path: Option<String>,
    pub user_agent: Option<String>,
    pub request_id: Option<String>,
    pub node: String,
    /// How many like outcomes the row stands for.
    pub count: u64,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum ExportFormat {
    #[default]
    Csv,
    Jsonl,
}

#[derive(Debug)]
pub struct Seal {
    /// The number of the newest batch; 0 if nothing was ever written.
    pub last_batch: u64,
    /// `<batch>:<seal>`, as written to the log.
    pub head: String,
    /// Whether the record of the chain's two ends is as the gateway signed it.
    pub signed: bool,
}

/// It has no `Debug`, so that the credential cannot reach a log.
pub struct ExplainRequest {
    pub method: String,
    pub path: String,
    /// The header's name and value.
    pub credential: Option<(&'static str, String)>,
    pub origin: Option<String>,
    pub ip: Option<String>,
}

#[derive(Debug)]
pub struct Explanation {
    /// The method and path that were judged.
    pub request: String,
    /// The denial's code; `None` is allowed.
    pub code: Option<String>,
    pub steps: Vec<Step>,
    /// What would let the request pass.
    pub fix: Option<String>,
}

#[derive(Debug)]
pub struct Step {
    pub name: String,
    pub state: StepState,
    pub detail: String,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum StepState {
    Passed,
    Stopped,
}
