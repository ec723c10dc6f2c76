//! The audit page's filters and results.

use doorward_api::{AuditRow, Page};
use serde::Deserialize;

use super::{Time, parse_time};
use crate::Outcome;

/// The audit page's filters, as they are written in its URL.
#[derive(Debug, Default, Deserialize)]
#[serde(default)]
pub struct AuditSearch {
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

impl AuditSearch {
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
    pub rows: Page<AuditRow>,
    /// Set if the search stopped at this time before the page was full. The next page continues.
    pub searched_to: Option<Time>,
}
