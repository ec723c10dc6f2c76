//! Tenants' accounts at OAuth platforms.

use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};
use uuid::Uuid;

/// A connected account, without its tokens.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(feature = "server", derive(diesel::Queryable, utoipa::ToSchema))]
pub struct Account {
    pub id: Uuid,
    pub tenant_id: Uuid,
    pub platform: String,
    /// What the platform granted.
    pub scopes: Vec<String>,
    /// The platform no longer honours the grant.
    pub needs_reconnect: bool,
    pub created_at: DateTime<Utc>,
    pub updated_at: DateTime<Utc>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "server", derive(utoipa::IntoParams), into_params(parameter_in = Query))]
#[serde(deny_unknown_fields)]
pub struct AccountQuery {
    pub tenant_id: Option<String>,
    pub platform: Option<String>,
    pub limit: Option<u32>,
    pub cursor: Option<String>,
}
