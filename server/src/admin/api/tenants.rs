use actix_web::{HttpResponse, http::StatusCode, web};
use doorward_api::{NewTenant, Page, Tenant, TenantChanges, TenantQuery, openapi::Pending};

use super::{
    extract::{Id, Json, Query},
    respond,
};
use crate::{
    admin::{Admin, Result},
    domain::TenantId,
};

/// List tenants, newest first.
#[utoipa::path(
    get, path = "/tenants", operation_id = "list_tenants", params(TenantQuery),
    responses((status = 200, body = Page<Tenant>)),
)]
pub(super) async fn list(
    admin: Admin,
    query: Query<TenantQuery>,
) -> Result<web::Json<Page<Tenant>>> {
    admin.tenants(&query.0).await.map(web::Json)
}

/// Create a tenant.
#[utoipa::path(
    post, path = "/tenants", operation_id = "create_tenant", request_body = NewTenant,
    responses((
        status = 201, body = Tenant,
        description = "Also has a `warning` if this node has yet to apply the change",
    )),
)]
pub(super) async fn create(admin: Admin, new: Json<NewTenant>) -> Result<HttpResponse> {
    admin.create_tenant(uuid::Uuid::new_v4().into(), &new.0).await.map(respond::created)
}

/// Show a tenant.
#[utoipa::path(
    get, path = "/tenants/{id}", operation_id = "show_tenant", params(("id" = uuid::Uuid, Path)),
    responses((status = 200, body = Tenant)),
)]
pub(super) async fn show(admin: Admin, id: Id<TenantId>) -> Result<web::Json<Tenant>> {
    admin.tenant(id.0).await.map(web::Json)
}

/// Change, suspend or restore a tenant.
#[utoipa::path(
    patch, path = "/tenants/{id}", operation_id = "update_tenant", params(("id" = uuid::Uuid, Path)),
    request_body = TenantChanges,
    responses((status = 200, body = Tenant), (status = 202, body = Pending)),
)]
pub(super) async fn update(
    admin: Admin,
    id: Id<TenantId>,
    changes: Json<TenantChanges>,
) -> Result<HttpResponse> {
    Ok(respond::changed(StatusCode::OK, admin.update_tenant(id.0, &changes.0).await?))
}

/// Delete a tenant and its keys, and close its connections.
#[utoipa::path(
    delete, path = "/tenants/{id}", operation_id = "delete_tenant", params(("id" = uuid::Uuid, Path)),
    responses((status = 204), (status = 202, body = Pending)),
)]
pub(super) async fn delete(admin: Admin, id: Id<TenantId>) -> Result<HttpResponse> {
    admin.delete_tenant(id.0).await.map(respond::no_content)
}
