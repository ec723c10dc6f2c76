use actix_web::{HttpResponse, http::StatusCode, web};
use doorward_api::{
    Block, BlockQuery, ConnectionQuery, NewBlock, NewRevocation, OpenConnection, Page,
    RevocationQuery, RevocationRow, Revoked, User, UserChanges, UserQuery,
    openapi::{self, Pending},
};
use uuid::Uuid;

use super::{
    extract::{Id, Json, Query},
    respond,
};
use crate::{
    admin::{Admin, Result},
    domain::ConnectionId,
};

/// List the blocks in force, newest first.
#[utoipa::path(
    get, path = "/blocks", operation_id = "list_blocks", params(BlockQuery),
    responses((status = 200, body = Page<Block>)),
)]
pub(super) async fn blocks(
    admin: Admin,
    query: Query<BlockQuery>,
) -> Result<web::Json<Page<Block>>> {
    admin.blocks(&query.0).await.map(web::Json)
}

/// Block an address or range, and close its connections.
#[utoipa::path(
    post, path = "/blocks", operation_id = "create_block", request_body = NewBlock,
    responses((status = 201, body = Block), (status = 202, body = Pending)),
)]
pub(super) async fn block(admin: Admin, new: Json<NewBlock>) -> Result<HttpResponse> {
    Ok(respond::changed(StatusCode::CREATED, admin.block(&new.0).await?))
}

/// Lift a block.
#[utoipa::path(
    delete, path = "/blocks/{id}", operation_id = "lift_block", params(("id" = Uuid, Path)),
    responses((status = 204), (status = 202, body = Pending)),
)]
pub(super) async fn lift(admin: Admin, id: Id<Uuid>) -> Result<HttpResponse> {
    admin.lift_block(id.0).await.map(respond::no_content)
}

/// List the open connections of all nodes, newest first.
#[utoipa::path(
    get, path = "/connections", operation_id = "list_connections", params(ConnectionQuery),
    responses((status = 200, body = Page<OpenConnection>)),
)]
pub(super) async fn connections(
    admin: Admin,
    query: Query<ConnectionQuery>,
) -> Result<web::Json<Page<OpenConnection>>> {
    admin.connections(&query.0).await.map(web::Json)
}

/// Close a connection with 4403.
#[utoipa::path(
    delete, path = "/connections/{id}", params(("id" = openapi::ConnectionId, Path)),
    responses((status = 204), (status = 202, body = Pending)),
)]
pub(super) async fn disconnect(admin: Admin, id: Id<ConnectionId>) -> Result<HttpResponse> {
    admin.disconnect(id.0).await.map(respond::no_content)
}

/// List users, newest first.
#[utoipa::path(
    get, path = "/users", operation_id = "list_users", params(UserQuery),
    responses((status = 200, body = Page<User>)),
)]
pub(super) async fn users(admin: Admin, query: Query<UserQuery>) -> Result<web::Json<Page<User>>> {
    admin.users(&query.0).await.map(web::Json)
}

/// Suspend or restore a user.
#[utoipa::path(
    patch, path = "/users/{id}", params(("id" = Uuid, Path)), request_body = UserChanges,
    responses((status = 200, body = User), (status = 202, body = Pending)),
)]
pub(super) async fn update_user(
    admin: Admin,
    id: Id<Uuid>,
    changes: Json<UserChanges>,
) -> Result<HttpResponse> {
    Ok(respond::changed(StatusCode::OK, admin.update_user(id.0, &changes.0).await?))
}

/// List the revocations in force, newest first.
#[utoipa::path(
    get, path = "/revocations", operation_id = "list_revocations", params(RevocationQuery),
    responses((status = 200, body = Page<RevocationRow>)),
)]
pub(super) async fn revocations(
    admin: Admin,
    query: Query<RevocationQuery>,
) -> Result<web::Json<Page<RevocationRow>>> {
    admin.revocations(&query.0).await.map(web::Json)
}

/// Revoke a token, a session, or all that a user holds, and close their connections.
#[utoipa::path(
    post, path = "/revocations", operation_id = "create_revocation", request_body = NewRevocation,
    responses((status = 201, body = Revoked), (status = 202, body = Pending)),
)]
pub(super) async fn revoke(admin: Admin, what: Json<NewRevocation>) -> Result<HttpResponse> {
    Ok(respond::changed(StatusCode::CREATED, admin.revoke(&what.0).await?))
}

/// Take a revocation back.
#[utoipa::path(
    post, path = "/revocations/lift", request_body = NewRevocation,
    responses((status = 204), (status = 202, body = Pending)),
)]
pub(super) async fn lift_revocation(
    admin: Admin,
    what: Json<NewRevocation>,
) -> Result<HttpResponse> {
    admin.lift_revocation(&what.0).await.map(respond::no_content)
}
