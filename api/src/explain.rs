//! The steps of a decision, past or made up.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

/// Either `request_id` alone, or `path` with the rest of a request.
// It has no `Debug`, so that a credential in `headers` cannot reach a log.
#[derive(Clone, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[serde(default, deny_unknown_fields)]
pub struct ExplainRequest {
    pub request_id: Option<String>,
    /// GET by default.
    pub method: Option<String>,
    /// With its query, if it has one.
    pub path: Option<String>,
    pub headers: BTreeMap<String, String>,
    /// The peer's address.
    pub ip: Option<String>,
    /// The JSON-RPC message, on an MCP route.
    pub body: Option<String>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
pub struct Explanation {
    pub allowed: bool,
    /// The code that the caller gets. Null if allowed.
    pub code: Option<String>,
    /// The pattern of the route that matched.
    pub route: Option<String>,
    #[cfg_attr(feature = "server", schema(value_type = Option<Object>))]
    pub identity: Option<serde_json::Value>,
    pub steps: Vec<Step>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
pub struct Step {
    pub step: Stage,
    pub passed: bool,
    pub detail: String,
    /// What would get the request past this step.
    pub fix: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[serde(rename_all = "snake_case")]
pub enum Stage {
    Path,
    Route,
    Address,
    Credential,
    Validity,
    Authorization,
    RateLimit,
    /// Sent by a newer node, and not known to this version.
    #[serde(other, skip_serializing)]
    Unknown,
}

impl Stage {
    /// In the order in which they run.
    pub const ALL: [Self; 7] = [
        Self::Path,
        Self::Route,
        Self::Address,
        Self::Credential,
        Self::Validity,
        Self::Authorization,
        Self::RateLimit,
    ];

    pub fn label(self) -> &'static str {
        match self {
            Self::Path => "Path",
            Self::Route => "Route",
            Self::Address => "Address",
            Self::Credential => "Credential",
            Self::Validity => "Validity",
            Self::Authorization => "Authorization",
            Self::RateLimit => "Rate limit",
            Self::Unknown => "Unknown",
        }
    }
}
