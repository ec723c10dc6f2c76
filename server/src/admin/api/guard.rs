//! The admin token, checked before anything else about a request is looked at.

use actix_web::{
    Error, HttpMessage, HttpRequest, HttpResponse, ResponseError,
    body::BoxBody,
    dev::{ServiceRequest, ServiceResponse},
    http::header::{self, HeaderValue},
    middleware::Next,
    web::ThinData,
};

use crate::{
    admin::{Admin, AdminError, Caller},
    domain::{Denial, Secret},
    gate::{Gate, REQUEST_ID, error_response},
    headers::bearer,
};

pub(super) const TOKEN_HEADER: &str = "x-admin-token";

pub(super) async fn require_token(
    gate: ThinData<Gate>,
    request: ServiceRequest,
    next: Next<BoxBody>,
) -> Result<ServiceResponse, Error> {
    let given = request.headers().get(TOKEN_HEADER).map(HeaderValue::as_bytes);
    if let Some(mut refusal) = refusal(&gate, request.request(), given, None) {
        let challenge = HeaderValue::from_static("AdminToken header=\"x-admin-token\"");
        refusal.headers_mut().insert(header::WWW_AUTHENTICATE, challenge);
        return Ok(request.into_response(refusal));
    }
    let admin = Admin::new(&gate, request.request());
    let id = admin.caller.request_id;
    request.extensions_mut().insert(admin);

    let mut response = next.call(request).await?;
    if let Some(error) = response.response().error().and_then(Error::as_error::<AdminError>) {
        let (status, code) = error.status_and_code();
        let answer = error_response(status, code, &error.to_string(), id);
        response = response.into_response(answer);
    }
    response.headers_mut().insert(REQUEST_ID, id.header_value());
    response.headers_mut().insert(header::CACHE_CONTROL, HeaderValue::from_static("no-store"));
    Ok(response)
}

pub(super) async fn metrics(gate: ThinData<Gate>, request: HttpRequest) -> HttpResponse {
    let value = |name: &str| request.headers().get(name).map(HeaderValue::as_bytes);
    let policy = gate.policy();
    match refusal(
        &gate,
        &request,
        value("authorization").and_then(bearer).or(value(TOKEN_HEADER)),
        policy.settings.secrets.metrics_token.as_ref(),
    ) {
        None => HttpResponse::Ok()
            .content_type("application/openmetrics-text; version=1.0.0; charset=utf-8")
            .body(gate.render_metrics()),
        Some(refusal) => refusal,
    }
}

fn refusal(
    gate: &Gate,
    request: &HttpRequest,
    given: Option<&[u8]>,
    other: Option<&Secret>,
) -> Option<HttpResponse> {
    let denial = match given {
        Some(token)
            if gate.admin_token().matches(token) || other.is_some_and(|it| it.matches(token)) =>
        {
            return None;
        }
        Some(_) => Denial::InvalidToken("the admin token is wrong".into()),
        None => Denial::MissingCredential { is_failed_attempt: false },
    };
    let caller = Caller::of(gate, request);
    caller.record(gate, "admin.auth_failure", Some(denial.code()), &denial.cause());
    Some(denial.response(caller.request_id))
}

/// [`require_token`] turns it into its JSON answer, since only that knows the request's id.
impl ResponseError for AdminError {}
