use actix_web::{HttpResponse, web};
use doorward_api::{
    IssuedKey, Key, KeyCutoffs, KeyQuery, KeyRequest, Page, Rotation, openapi::Pending,
};

use super::{
    extract::{Id, Json, Query},
    respond,
};
use crate::{
    admin::{Admin, Result},
    domain::{KeyId, TenantId},
};

/// List keys, newest first.
#[utoipa::path(
    get, path = "/keys", operation_id = "list_keys", params(KeyQuery),
    responses((status = 200, body = Page<Key>)),
)]
pub(super) async fn list(admin: Admin, query: Query<KeyQuery>) -> Result<web::Json<Page<Key>>> {
    admin.keys(&query.0, KeyCutoffs::default()).await.map(web::Json)
}

/// Create a key for a tenant.
#[utoipa::path(
    post, path = "/tenants/{id}/keys", operation_id = "create_key", params(("id" = uuid::Uuid, Path)),
    request_body = KeyRequest,
    responses((
        status = 201, body = IssuedKey,
        description = "Also has a `warning` if this node has yet to apply the change",
    )),
)]
pub(super) async fn create(
    admin: Admin,
    tenant: Id<TenantId>,
    request: Json<KeyRequest>,
) -> Result<HttpResponse> {
    admin.create_key(uuid::Uuid::new_v4().into(), tenant.0, &request.0).await.map(respond::created)
}

/// Show a key's details.
#[utoipa::path(
    get, path = "/keys/{id}", operation_id = "show_key", params(("id" = uuid::Uuid, Path)),
    responses((status = 200, body = Key)),
)]
pub(super) async fn show(admin: Admin, id: Id<KeyId>) -> Result<web::Json<Key>> {
    admin.key(id.0).await.map(web::Json)
}

/// Revoke a key, and close its connections.
#[utoipa::path(
    delete, path = "/keys/{id}", operation_id = "revoke_key", params(("id" = uuid::Uuid, Path)),
    responses((status = 204), (status = 202, body = Pending)),
)]
pub(super) async fn revoke(admin: Admin, id: Id<KeyId>) -> Result<HttpResponse> {
    admin.revoke_key(id.0).await.map(respond::no_content)
}

/// Replace a key with a new one of the same name, scopes and expiry.
#[utoipa::path(
    post, path = "/keys/{id}/rotate", operation_id = "rotate_key", params(("id" = uuid::Uuid, Path)),
    request_body = Rotation,
    responses((
        status = 201, body = IssuedKey,
        description = "Also has a `warning` if this node has yet to apply the change",
    )),
)]
pub(super) async fn rotate(
    admin: Admin,
    id: Id<KeyId>,
    rotation: Json<Rotation>,
) -> Result<HttpResponse> {
    admin.rotate_key(id.0, &rotation.0).await.map(respond::created)
}
