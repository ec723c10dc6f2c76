//! Blocked addresses and ranges.

use chrono::{DateTime, Utc};
use ipnet::IpNet;
use serde::{Deserialize, Serialize};
use uuid::Uuid;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "server", derive(diesel::Queryable, utoipa::ToSchema))]
pub struct Block {
    pub id: Uuid,
    #[cfg_attr(feature = "server", schema(value_type = String, example = "203.0.113.0/24"))]
    pub cidr: IpNet,
    pub reason: Option<String>,
    /// Caused by guessing, rather than made by an admin.
    pub automatic: bool,
    pub created_at: DateTime<Utc>,
    /// Null lasts until it is lifted.
    pub expires_at: Option<DateTime<Utc>>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[serde(deny_unknown_fields)]
pub struct NewBlock {
    /// An address or a range. A block that is already on it is replaced.
    pub cidr: String,
    /// Absent lasts until it is lifted.
    pub seconds: Option<u32>,
    pub reason: Option<String>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "server", derive(utoipa::IntoParams), into_params(parameter_in = Query))]
#[serde(deny_unknown_fields)]
pub struct BlockQuery {
    pub limit: Option<u32>,
    pub cursor: Option<String>,
}
