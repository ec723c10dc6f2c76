//! Turning denials into HTTP responses.

use actix_web::{
    HttpResponse, HttpResponseBuilder,
    http::{
        Method, StatusCode,
        header::{self, HeaderName, HeaderValue},
    },
};
use serde::Serialize;
use serde_json::{Value, json};

use crate::{
    config::Challenge,
    domain::{Denial, RequestId},
    gate::{AuthRequest, Denied, Policy, Route},
    headers::lists_item,
};

pub(crate) const REQUEST_ID: HeaderName = HeaderName::from_static("x-request-id");

/// The body of every error that Doorward answers with.
#[derive(Serialize, utoipa::ToSchema)]
pub(crate) struct ErrorBody<'a> {
    pub error: &'a str,
    pub code: &'a str,
    #[schema(value_type = doorward_api::openapi::RequestId)]
    pub request_id: RequestId,
}

pub(crate) fn error_response(
    status: u16,
    code: &str,
    message: &str,
    id: RequestId,
) -> HttpResponse {
    builder(status, id).json(ErrorBody { error: message, code, request_id: id })
}

impl Denied {
    pub(crate) fn response(&self, policy: &Policy, request: &AuthRequest<'_>) -> HttpResponse {
        let route = self.route.as_deref();
        match route.and_then(|route| sign_in_url(&self.denial, route, policy, request)) {
            Some(url) => builder(302, request.id).insert_header((header::LOCATION, url)).finish(),
            None if route.is_some_and(|it| it.mcp.is_some()) && is_mcp_message(request) => self
                .denial
                .response_head(route, request.id)
                .json(json_rpc_error(&self.denial, request.id)),
            None => self.denial.response_on(route, request.id),
        }
    }
}

impl Denial {
    pub(crate) fn response(&self, id: RequestId) -> HttpResponse {
        self.response_on(None, id)
    }

    pub(crate) fn response_on(&self, route: Option<&Route>, id: RequestId) -> HttpResponse {
        let body = ErrorBody { error: self.message(), code: self.code(), request_id: id };
        self.response_head(route, id).json(body)
    }

    fn response_head(&self, route: Option<&Route>, id: RequestId) -> HttpResponseBuilder {
        let mut response = builder(self.status(), id);
        if let Some(challenge) = challenge(self, route) {
            response.insert_header((header::WWW_AUTHENTICATE, challenge));
        }
        match *self {
            Self::IpBlocked { retry_after, .. } => {
                response.insert_header((header::RETRY_AFTER, retry_after))
            }
            Self::RateLimited { limit, retry_after } => response
                .insert_header((header::RETRY_AFTER, retry_after))
                .insert_header(("ratelimit-limit", limit))
                .insert_header(("ratelimit-remaining", 0))
                .insert_header(("ratelimit-reset", retry_after))
                .insert_header(("ratelimit-policy", format!("{limit};w=60"))),
            _ if self.is_outage() => response.insert_header((header::RETRY_AFTER, 1)),
            _ => &mut response,
        };
        response
    }
}

impl RequestId {
    pub(crate) fn header_value(self) -> HeaderValue {
        let mut text = uuid::Uuid::encode_buffer();
        let text = self.0.hyphenated().encode_lower(&mut text);
        HeaderValue::from_str(text).unwrap_or(HeaderValue::from_static(""))
    }
}

fn builder(status: u16, id: RequestId) -> HttpResponseBuilder {
    let mut response =
        HttpResponse::build(StatusCode::from_u16(status).unwrap_or(StatusCode::FORBIDDEN));
    response
        .insert_header((REQUEST_ID, id.header_value()))
        .insert_header((header::CACHE_CONTROL, "no-store"));
    response
}

/// MCP requires clients to send each message as a POST that accepts both of these types.
fn is_mcp_message(request: &AuthRequest<'_>) -> bool {
    let accepts = |media_type| lists_item(request.headers, header::ACCEPT, media_type);
    request.method == Method::POST && accepts("application/json") && accepts("text/event-stream")
}

/// MCP clients show a message only if it is in a JSON-RPC error. `code` and `request_id` stay where
/// every error has them. JSON-RPC leaves positive codes to the application.
fn json_rpc_error(denial: &Denial, id: RequestId) -> Value {
    let advice = match denial {
        Denial::InsufficientScope { needed, .. } => format!(": this needs {}", needed.join(" ")),
        Denial::RateLimited { retry_after, .. } => format!(": try again in {retry_after} s"),
        Denial::MissingCredential { .. } => ": sign in, or send an API key".into(),
        _ => String::new(),
    };
    let (message, code) = (denial.message(), denial.code());
    json!({
        "jsonrpc": "2.0",
        "id": null,
        "error": {
            "code": denial.status(),
            "message": format!("{message}{advice} ({code}, request {id})"),
            "data": { "code": code, "request_id": id },
        },
        "code": code,
        "request_id": id,
    })
}

/// RFC 6750's challenge. On MCP routes it also tells the client where to start discovery.
fn challenge(denial: &Denial, route: Option<&Route>) -> Option<String> {
    if denial.status() == 401 && route.is_some_and(|it| it.settings.challenge == Challenge::Basic) {
        return Some("Basic realm=\"Doorward\"".into());
    }
    let mcp = route.and_then(|route| route.mcp.as_ref());
    let route_scopes =
        route.filter(|_| mcp.is_some()).map_or(&[][..], |route| &route.settings.scopes);
    let (error, scopes) = match denial {
        Denial::InsufficientScope { needed, .. } => (Some("insufficient_scope"), &needed[..]),
        Denial::MissingCredential { .. } | Denial::RemoteAccessDenied(_) => (None, route_scopes),
        Denial::IpBlocked { .. } => return Some("Bearer".into()),
        _ if denial.wants_credential() => (Some("invalid_token"), route_scopes),
        _ => return None,
    };
    let parameters = [
        error.map(|error| format!("error=\"{error}\"")),
        (!scopes.is_empty()).then(|| format!("scope=\"{}\"", scopes.join(" "))),
        mcp.map(|mcp| format!("resource_metadata=\"{}\"", mcp.metadata_url)),
    ];
    let parameters: Vec<_> = parameters.into_iter().flatten().collect();
    Some(format!("Bearer {}", parameters.join(", ")).trim_end().to_owned())
}

/// Where to send a browser that is loading a page and could sign in.
fn sign_in_url(
    denial: &Denial,
    route: &Route,
    policy: &Policy,
    request: &AuthRequest<'_>,
) -> Option<String> {
    let mut candidates = route.providers.iter().map(|one| &one.provider).filter(|it| it.signs_in());
    // Signing in only replaces Doorward's own session, so redirecting a request with a bad token
    // would cause a redirect loop.
    let sign_in_helps =
        matches!(denial, Denial::MissingCredential { .. } | Denial::InvalidSession(_));
    let is_page = route.mcp.is_none() && request.builtin_route.is_none() && request.is_navigation();
    let first = candidates.next().filter(|_| sign_in_helps && is_page)?;

    let separator = if request.query.is_empty() { "" } else { "?" };
    let return_to = format!("{}{separator}{}", request.path, request.query);
    let signs_in = policy.providers.iter().filter(|one| one.provider.signs_in()).count();
    // If the route accepts every provider that can sign in, name none, so that the sign-in page
    // lets the user choose.
    let provider = (1 + candidates.count() < signs_in).then(|| &**first.name());
    let query =
        serde_urlencoded::to_string([("provider", provider), ("return_to", Some(&return_to))])
            .ok()?;
    let base = policy.settings.public_url.as_ref().map_or("", |url| url.base());
    Some(format!("{base}{}/auth/login?{query}", policy.base_path))
}
