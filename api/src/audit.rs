//! The audit log.

use chrono::{DateTime, Utc};
use ipnet::IpNet;
use serde::{Deserialize, Serialize};
use uuid::Uuid;

#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(feature = "server", derive(diesel::Queryable, utoipa::ToSchema))]
pub struct AuditRow {
    pub id: i64,
    pub at: DateTime<Utc>,
    pub event: String,
    /// The code that the caller was answered with.
    pub code: Option<String>,
    /// The exact cause, which the caller was not told.
    pub reason: Option<String>,
    pub tenant_id: Option<Uuid>,
    pub key_id: Option<Uuid>,
    pub user_id: Option<String>,
    pub provider: Option<String>,
    #[serde(with = "crate::encoding::bare_address")]
    #[cfg_attr(feature = "server", schema(value_type = Option<String>))]
    pub ip: Option<IpNet>,
    pub method: Option<String>,
    pub path: Option<String>,
    pub user_agent: Option<String>,
    #[cfg_attr(feature = "server", schema(value_type = Option<crate::openapi::RequestId>))]
    pub request_id: Option<Uuid>,
    pub node: String,
    /// How many outcomes the row stands for. Its other details are those of the first.
    pub count: i64,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "server", derive(utoipa::IntoParams), into_params(parameter_in = Query))]
#[serde(deny_unknown_fields)]
pub struct AuditQuery {
    /// One event, or several separated by commas. A final `*` stands for any ending.
    pub event: Option<String>,
    pub code: Option<String>,
    /// Only requests that were refused.
    pub denied: Option<bool>,
    pub tenant_id: Option<String>,
    pub key_id: Option<String>,
    pub user_id: Option<String>,
    pub provider: Option<String>,
    /// An address or a range.
    pub ip: Option<String>,
    pub request_id: Option<String>,
    /// RFC 3339, inclusive.
    pub from: Option<String>,
    /// RFC 3339, exclusive.
    pub to: Option<String>,
    /// Only rows written after the one with this id.
    pub after_id: Option<i64>,
    /// In a list 100 by default, and at most 1,000. An export has no limit unless it is given one.
    pub limit: Option<u32>,
    pub cursor: Option<String>,
    /// Exports only.
    #[cfg_attr(feature = "server", param(inline))]
    pub format: Option<ExportFormat>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[serde(rename_all = "lowercase")]
pub enum ExportFormat {
    #[default]
    Csv,
    Jsonl,
}

/// The two ends of the audit chain. Checking what lies between them takes `verify`.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
pub struct ChainStatus {
    /// The number of the oldest batch that is kept.
    pub first_batch: i64,
    /// The number of the newest batch; 0 if nothing was ever written.
    pub last_batch: i64,
    /// `<batch>:<seal>`, as written to the log.
    pub head: String,
    /// Whether the record of the two ends is as Doorward signed it.
    pub signed: bool,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[serde(deny_unknown_fields)]
pub struct VerifyRequest {
    /// A head that the log once showed, as `<batch>:<seal>`. The chain must pass through it.
    pub expect: Option<String>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
pub struct Verification {
    pub intact: bool,
    pub batches: u64,
    pub rows: u64,
    /// `<batch>:<seal>`.
    pub head: String,
    /// The first hundred.
    pub findings: Vec<Finding>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
pub struct Finding {
    /// `row_edited`, `row_deleted`, `row_inserted`, `batch_edited`, `batch_deleted` or `head_moved`.
    pub kind: String,
    pub batch: Option<i64>,
    pub row_id: Option<i64>,
    pub message: String,
}
