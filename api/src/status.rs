//! The state of the cluster, and the routes and providers of a node.

use std::collections::BTreeMap;

use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};
use uuid::Uuid;

use crate::ChainStatus;

#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
pub struct Status {
    /// Of the node that answered.
    #[serde(flatten)]
    pub readiness: Readiness,
    pub nodes: Vec<Node>,
    pub providers: Vec<ProviderStatus>,
    pub routes: Vec<RouteSummary>,
    pub chain: ChainStatus,
}

/// The response of `/ready`.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
pub struct Readiness {
    pub ready: bool,
    /// `connected`; `disconnected`, while deciding from memory; or `stale`, past `max_stale`.
    pub store: String,
    pub limits: Counting,
    pub audit: Backlog,
}

/// Whose requests and failed attempts count towards a limit on this node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[serde(rename_all = "lowercase")]
pub enum Counting {
    /// Its own: there is no `REDIS_URL`.
    Local,
    /// Those of all nodes.
    Shared,
    /// Its own, until Redis answers again.
    Disconnected,
    /// Sent by a newer node, and not known to this version.
    #[serde(other, skip_serializing)]
    Unknown,
}

/// What this node has not yet written to Postgres.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
pub struct Backlog {
    pub rows: u64,
    pub bytes: u64,
    /// The spool has no room, and rows are piling up in a small reserve in memory.
    pub full: bool,
    /// Outcomes lost since the start because the reserve was full too.
    pub dropped: u64,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(feature = "server", derive(diesel::Queryable, utoipa::ToSchema))]
pub struct Node {
    /// New at each start.
    pub id: Uuid,
    pub name: String,
    pub version: String,
    pub started_at: DateTime<Utc>,
    /// Audit rows that the node has yet to write to Postgres.
    pub audit_backlog: i64,
    /// The node gets no notifications, and polls for changes instead.
    pub polling: bool,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
pub struct ProviderStatus {
    pub name: String,
    pub kind: String,
    pub issuers: Vec<String>,
    pub signs_in: bool,
    /// What went wrong in this node's last call to it.
    pub fault: Option<String>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
pub struct RouteSummary {
    /// Empty means any.
    #[serde(default)]
    pub hosts: Vec<String>,
    pub path: String,
    /// Empty means all.
    pub methods: Vec<String>,
    /// Empty means public.
    pub auth: Vec<String>,
    pub optional: bool,
    pub scopes: Vec<String>,
    pub roles: Vec<String>,
    pub owner: Option<String>,
    /// The address of the first of `upstreams`.
    pub upstream: Option<String>,
    #[serde(default)]
    pub upstreams: Vec<UpstreamStatus>,
    pub builtin: Option<String>,
    /// On an MCP route, the scopes that each tool needs.
    pub mcp_tools: Option<BTreeMap<String, Vec<String>>>,
}

/// An upstream, as the node that answered sees it.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
pub struct UpstreamStatus {
    pub address: String,
    /// Why it is marked as down. Null if it is not.
    pub error: Option<String>,
}
