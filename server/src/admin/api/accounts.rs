use actix_web::{HttpResponse, web};
use doorward_api::{Account, AccountQuery, Page, openapi::Pending};
use uuid::Uuid;

use super::{
    extract::{Id, Query},
    respond,
};
use crate::admin::{Admin, Result};

/// List connected accounts, newest first.
#[utoipa::path(
    get, path = "/accounts", operation_id = "list_accounts", params(AccountQuery),
    responses((status = 200, body = Page<Account>)),
)]
pub(super) async fn list(
    admin: Admin,
    query: Query<AccountQuery>,
) -> Result<web::Json<Page<Account>>> {
    admin.accounts(&query.0).await.map(web::Json)
}

/// Remove a connected account and its tokens.
#[utoipa::path(
    delete, path = "/accounts/{id}", operation_id = "remove_account", params(("id" = Uuid, Path)),
    responses((status = 204), (status = 202, body = Pending)),
)]
pub(super) async fn remove(admin: Admin, id: Id<Uuid>) -> Result<HttpResponse> {
    admin.remove_account(id.0).await.map(respond::no_content)
}
