use actix_web::{HttpResponse, web};

use super::extract::{Id, Json, Query};
use crate::{
    admin::{
        Admin, Result,
        ops::tenants::{NewTenant, TenantChanges, TenantQuery},
    },
    domain::TenantId,
    store::{Page, tables::tenants::Tenant},
};

/// List tenants, newest first.
#[utoipa::path(get, path = "/tenants", operation_id = "list_tenants", params(TenantQuery), responses((status = 200, body = Page<Tenant>)))]
pub(super) async fn list(
    admin: Admin,
    query: Query<TenantQuery>,
) -> Result<web::Json<Page<Tenant>>> {
    admin.tenants(&query.0).await.map(web::Json)
}

/// Create a tenant.
#[utoipa::path(post, path = "/tenants", operation_id = "create_tenant", request_body = NewTenant, responses((status = 201, body = Tenant)))]
pub(super) async fn create(admin: Admin, new: Json<NewTenant>) -> Result<HttpResponse> {
    Ok(HttpResponse::Created().json(admin.create_tenant(&new.0).await?))
}

/// Show a tenant.
#[utoipa::path(get, path = "/tenants/{id}", operation_id = "show_tenant", params(("id" = uuid::Uuid, Path)), responses((status = 200, body = Tenant)))]
pub(super) async fn show(admin: Admin, id: Id<TenantId>) -> Result<web::Json<Tenant>> {
    admin.tenant(id.0).await.map(web::Json)
}

/// Change, suspend or restore a tenant.
#[utoipa::path(
    patch, path = "/tenants/{id}", operation_id = "update_tenant", params(("id" = uuid::Uuid, Path)),
    request_body = TenantChanges, responses((status = 200, body = Tenant)),
)]
pub(super) async fn update(
    admin: Admin,
    id: Id<TenantId>,
    changes: Json<TenantChanges>,
) -> Result<web::Json<Tenant>> {
    admin.update_tenant(id.0, &changes.0).await.map(web::Json)
}

/// Delete a tenant and its keys, and close its connections.
#[utoipa::path(delete, path = "/tenants/{id}", operation_id = "delete_tenant", params(("id" = uuid::Uuid, Path)), responses((status = 204)))]
pub(super) async fn delete(admin: Admin, id: Id<TenantId>) -> Result<HttpResponse> {
    admin.delete_tenant(id.0).await.map(|()| HttpResponse::NoContent().finish())
}
