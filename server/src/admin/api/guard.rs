//! Checks the admin token before any other part of a request is read.

use std::sync::Arc;

use actix_web::{
    Error, HttpMessage, HttpRequest, HttpResponse, ResponseError,
    body::BoxBody,
    dev::{ServiceRequest, ServiceResponse},
    http::header::{self, HeaderValue},
    middleware::Next,
    web::ThinData,
};

use crate::{
    admin::{Admin, AdminError, AdminServices, Caller},
    gate::{Gate, REQUEST_ID, error_response, http::reserved_paths::Endpoint},
};

pub(super) async fn require_token(
    gate: ThinData<Gate>,
    services: ThinData<Arc<AdminServices>>,
    request: ServiceRequest,
    next: Next<BoxBody>,
) -> Result<ServiceResponse, Error> {
    if let Some(mut refusal) = refusal(&gate, &services, request.request(), Endpoint::AdminApi) {
        let challenge = HeaderValue::from_static("AdminToken header=\"x-admin-token\"");
        refusal.headers_mut().insert(header::WWW_AUTHENTICATE, challenge);
        return Ok(request.into_response(refusal));
    }
    let admin = Admin::new(&services, request.request());
    let id = admin.request_id();
    request.extensions_mut().insert(admin);

    let mut response = next.call(request).await?;
    if let Some(error) = response.response().error().and_then(Error::as_error::<AdminError>) {
        let (status, code) = error.status_and_code();
        let json_error = error_response(status, code, &error.to_string(), id);
        response = response.into_response(json_error);
    }
    response.headers_mut().insert(REQUEST_ID, id.header_value());
    response.headers_mut().insert(header::CACHE_CONTROL, HeaderValue::from_static("no-store"));
    Ok(response)
}

pub(super) async fn metrics(
    gate: ThinData<Gate>,
    services: ThinData<Arc<AdminServices>>,
    request: HttpRequest,
) -> HttpResponse {
    match refusal(&gate, &services, &request, Endpoint::Metrics) {
        None => HttpResponse::Ok()
            .content_type("application/openmetrics-text; version=1.0.0; charset=utf-8")
            .body(gate.services().render_metrics()),
        Some(refusal) => refusal,
    }
}

fn refusal(
    gate: &Gate,
    services: &AdminServices,
    request: &HttpRequest,
    endpoint: Endpoint,
) -> Option<HttpResponse> {
    let denial = gate.check_admin_token(endpoint, request.headers()).err()?;
    let caller = Caller::of(gate, request);
    services.record_auth_failure(&caller, denial.code(), &denial.cause());
    Some(denial.response(caller.request_id))
}

/// [`require_token`] builds the JSON response, because only it knows the request's id.
impl ResponseError for AdminError {}
