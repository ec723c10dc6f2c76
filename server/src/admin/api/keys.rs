use actix_web::{HttpResponse, web};

use super::extract::{Id, Json, Query};
use crate::{
    admin::{
        Admin, Result,
        ops::keys::{IssuedKey, KeyQuery, KeyRequest, Rotation},
    },
    domain::{KeyId, TenantId},
    store::{Page, tables::keys::Key},
};

/// List keys, newest first.
#[utoipa::path(get, path = "/keys", operation_id = "list_keys", params(KeyQuery), responses((status = 200, body = Page<Key>)))]
pub(super) async fn list(admin: Admin, query: Query<KeyQuery>) -> Result<web::Json<Page<Key>>> {
    admin.keys(&query.0).await.map(web::Json)
}

/// Create a key for a tenant.
#[utoipa::path(
    post, path = "/tenants/{id}/keys", operation_id = "create_key", params(("id" = uuid::Uuid, Path)),
    request_body = KeyRequest, responses((status = 201, body = IssuedKey)),
)]
pub(super) async fn create(
    admin: Admin,
    tenant: Id<TenantId>,
    request: Json<KeyRequest>,
) -> Result<HttpResponse> {
    Ok(HttpResponse::Created().json(admin.create_key(tenant.0, &request.0).await?))
}

/// Show a key's details.
#[utoipa::path(get, path = "/keys/{id}", operation_id = "show_key", params(("id" = uuid::Uuid, Path)), responses((status = 200, body = Key)))]
pub(super) async fn show(admin: Admin, id: Id<KeyId>) -> Result<web::Json<Key>> {
    admin.key(id.0).await.map(web::Json)
}

/// Revoke a key, and close its connections.
#[utoipa::path(delete, path = "/keys/{id}", operation_id = "revoke_key", params(("id" = uuid::Uuid, Path)), responses((status = 204)))]
pub(super) async fn revoke(admin: Admin, id: Id<KeyId>) -> Result<HttpResponse> {
    admin.revoke_key(id.0).await.map(|()| HttpResponse::NoContent().finish())
}

/// Replace a key with a new one of the same name, scopes and expiry.
#[utoipa::path(
    post, path = "/keys/{id}/rotate", operation_id = "rotate_key", params(("id" = uuid::Uuid, Path)),
    request_body = Rotation, responses((status = 201, body = IssuedKey)),
)]
pub(super) async fn rotate(
    admin: Admin,
    id: Id<KeyId>,
    rotation: Json<Rotation>,
) -> Result<HttpResponse> {
    Ok(HttpResponse::Created().json(admin.rotate_key(id.0, &rotation.0).await?))
}
