//! Open WebSockets and long responses.

use chrono::{DateTime, Utc};
use ipnet::IpNet;
use serde::{Deserialize, Serialize};
use uuid::Uuid;

#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(feature = "server", derive(diesel::Queryable, utoipa::ToSchema))]
pub struct ConnectionRow {
    #[cfg_attr(feature = "server", schema(value_type = crate::openapi::ConnectionId))]
    pub id: Uuid,
    pub node_id: Uuid,
    /// `websocket`, `event_stream`, `stream` or `response`.
    pub kind: String,
    pub provider: String,
    pub user_id: Option<String>,
    pub email: Option<String>,
    pub tenant_id: Option<Uuid>,
    pub key_id: Option<Uuid>,
    /// The pattern of the route that let it in.
    pub route: String,
    pub path: String,
    #[serde(with = "crate::encoding::bare_address")]
    #[cfg_attr(feature = "server", schema(value_type = Option<String>))]
    pub ip: Option<IpNet>,
    pub opened_at: DateTime<Utc>,
    pub last_seen_at: DateTime<Utc>,
}

/// An open WebSocket, stream or other long response.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
pub struct OpenConnection {
    #[serde(flatten)]
    pub row: ConnectionRow,
    /// The name of the node that holds it.
    pub node: String,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "server", derive(utoipa::IntoParams), into_params(parameter_in = Query))]
#[serde(deny_unknown_fields)]
pub struct ConnectionQuery {
    pub tenant_id: Option<String>,
    pub key_id: Option<String>,
    pub provider: Option<String>,
    pub user_id: Option<String>,
    pub limit: Option<u32>,
    pub cursor: Option<String>,
}
