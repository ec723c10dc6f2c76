//! Tenants: the customers who hold API keys.

use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};
use uuid::Uuid;

#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(feature = "server", derive(diesel::Queryable, utoipa::ToSchema))]
pub struct Tenant {
    pub id: Uuid,
    pub name: String,
    /// What a token's tenant claim is matched to.
    pub external_id: Option<String>,
    /// Null uses the configured default; 0 is unlimited.
    pub rate_limit_per_minute: Option<i32>,
    pub suspended: bool,
    pub created_at: DateTime<Utc>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[serde(deny_unknown_fields)]
pub struct NewTenant {
    pub name: String,
    /// What a token's tenant claim is matched to. Unique.
    pub external_id: Option<String>,
    /// Absent uses the configured default; 0 is unlimited.
    pub rate_limit_per_minute: Option<u32>,
    #[serde(default)]
    pub suspended: bool,
}

/// An absent field stays as it is; `null` clears one.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[serde(default, deny_unknown_fields)]
pub struct TenantChanges {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    #[serde(
        deserialize_with = "crate::encoding::nullable",
        skip_serializing_if = "Option::is_none"
    )]
    pub external_id: Option<Option<String>>,
    #[serde(
        deserialize_with = "crate::encoding::nullable",
        skip_serializing_if = "Option::is_none"
    )]
    pub rate_limit_per_minute: Option<Option<u32>>,
    /// Suspending closes the tenant's open connections.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub suspended: Option<bool>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "server", derive(utoipa::IntoParams), into_params(parameter_in = Query))]
#[serde(deny_unknown_fields)]
pub struct TenantQuery {
    /// Part of a name or external id, or a whole id.
    pub search: Option<String>,
    pub limit: Option<u32>,
    pub cursor: Option<String>,
}
