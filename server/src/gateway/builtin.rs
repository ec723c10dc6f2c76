//! Small endpoints that Doorward answers itself.

use actix_web::{
    HttpRequest, HttpResponse,
    body::BoxBody,
    http::{
        Method, StatusCode,
        header::{self, HeaderValue},
    },
    web,
};
use chrono::Utc;
use serde_json::json;

use super::not_found;
use crate::{
    config::{HostPattern, normalize_host},
    domain::{Identity, RequestId},
    gate::{
        AuthRequest, Gate, REQUEST_ID, Via,
        http::reserved_paths::{Endpoint, MCP_METADATA},
    },
};

pub(super) async fn health() -> HttpResponse {
    HttpResponse::Ok().json(json!({ "status": "ok" }))
}

pub(super) async fn ready(gate: web::ThinData<Gate>) -> HttpResponse {
    let readiness = gate.readiness();
    let status = if readiness.ready { StatusCode::OK } else { StatusCode::SERVICE_UNAVAILABLE };
    HttpResponse::build(status).json(readiness)
}

/// Faster than `HttpResponse::json`, which grows its buffer twice and formats the media type for
/// each response.
pub(super) fn whoami(identity: Option<&Identity>) -> HttpResponse {
    let mut json = Vec::with_capacity(512);
    // Writing to memory cannot fail.
    let _ = serde_json::to_writer(&mut json, &identity);
    let mut response = HttpResponse::with_body(StatusCode::OK, BoxBody::new(json));
    response
        .headers_mut()
        .insert(header::CONTENT_TYPE, HeaderValue::from_static("application/json"));
    response
}

pub(super) async fn me(gate: web::ThinData<Gate>, request: HttpRequest) -> HttpResponse {
    let id = RequestId::at(Utc::now());
    match gate.require(&request, id, Endpoint::Me).await {
        Ok(identity) => HttpResponse::Ok()
            .insert_header((REQUEST_ID, id.header_value()))
            .insert_header((header::CACHE_CONTROL, "no-store"))
            .json(identity),
        Err(response) => response,
    }
}

/// RFC 9728's document. It is public, so any page may read it.
pub(super) async fn mcp_metadata(gate: web::ThinData<Gate>, request: HttpRequest) -> HttpResponse {
    let policy = gate.policy();
    let host = AuthRequest::new(request.head(), Via::Middleware).routing_host(&policy);
    let host = host.and_then(normalize_host).unwrap_or_default();
    let is_for_host =
        |hosts: &[HostPattern]| hosts.is_empty() || hosts.iter().any(|it| it.matches(&host));
    let routes =
        || policy.routes.listed().iter().filter(|route| is_for_host(&route.settings.hosts));
    let servers = || routes().filter_map(|route| route.mcp.as_ref());
    let wanted = request.path().trim_end_matches('/');
    let named = servers().find(|mcp| mcp.metadata_url.ends_with(wanted));
    // Clients fall back to the path with no suffix. It is served only if there is a single MCP
    // server, since it would otherwise be ambiguous.
    let only = servers().next().filter(|first| {
        wanted == MCP_METADATA && servers().all(|mcp| mcp.metadata() == first.metadata())
    });

    let mut response = match (request.method(), named.or(only)) {
        (&Method::OPTIONS, _) => HttpResponse::NoContent()
            .insert_header((header::ACCESS_CONTROL_ALLOW_HEADERS, "*"))
            .finish(),
        (&Method::GET | &Method::HEAD, Some(mcp)) => HttpResponse::Ok().json(mcp.metadata()),
        _ => not_found(),
    };
    response
        .headers_mut()
        .insert(header::ACCESS_CONTROL_ALLOW_ORIGIN, HeaderValue::from_static("*"));
    response
}
