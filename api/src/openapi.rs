//! Types that exist only to give a schema a name in the OpenAPI document.

use utoipa::ToSchema;
use uuid::Uuid;

/// Names an open WebSocket or long response.
#[derive(ToSchema)]
pub struct ConnectionId(pub Uuid);

/// Names one request in its answer, the logs and the audit log.
#[derive(ToSchema)]
pub struct RequestId(pub Uuid);

/// The change is saved, but is not yet in force on the node that responded. The body also has
/// the fields of the usual response, if that has any.
#[derive(ToSchema)]
pub struct Pending {
    pub warning: String,
}
