use actix_web::{HttpResponse, web};
use doorward_api::{
    AuditQuery, AuditRow, ExplainRequest, Explanation, Page, Status, Verification, VerifyRequest,
};

use super::extract::{Json, Query};
use crate::admin::{Admin, Result, ops::export::CsvStart};

/// List audit rows, newest first.
#[utoipa::path(get, path = "/audit", operation_id = "list_audit", params(AuditQuery), responses((status = 200, body = Page<AuditRow>)))]
pub(super) async fn list(
    admin: Admin,
    query: Query<AuditQuery>,
) -> Result<web::Json<Page<AuditRow>>> {
    admin.audit(&query.0).await.map(web::Json)
}

/// Download every matching audit row.
#[utoipa::path(
    get, path = "/audit/export", operation_id = "export_audit", params(AuditQuery),
    responses((status = 200, content((String = "text/csv"), (String = "application/x-ndjson")))),
)]
pub(super) async fn export(admin: Admin, query: Query<AuditQuery>) -> Result<HttpResponse> {
    admin.export_audit(&query.0, CsvStart::Plain).await
}

/// Check the whole audit log against its seals.
#[utoipa::path(post, path = "/audit/verify", operation_id = "verify_audit", request_body = VerifyRequest, responses((status = 200, body = Verification)))]
pub(super) async fn verify(
    admin: Admin,
    request: Json<VerifyRequest>,
) -> Result<web::Json<Verification>> {
    admin.verify_audit(&request.0).await.map(web::Json)
}

/// Explain a request step by step, with no effect on limits or blocks.
#[utoipa::path(post, path = "/explain", request_body = ExplainRequest, responses((status = 200, body = Explanation)))]
pub(super) async fn explain(
    admin: Admin,
    request: Json<ExplainRequest>,
) -> Result<web::Json<Explanation>> {
    admin.explain(&request.0).await.map(web::Json)
}

/// Show the nodes, providers, routes and the audit chain's head.
#[utoipa::path(get, path = "/status", tag = "status", responses((status = 200, body = Status)))]
pub(super) async fn status(admin: Admin) -> Result<web::Json<Status>> {
    admin.status().await.map(web::Json)
}
