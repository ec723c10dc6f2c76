//! `/auth/check`: another proxy describes a request, and Doorward says whether it may pass.

mod verdict;

use actix_web::{
    HttpRequest, HttpResponse,
    http::{
        Method,
        header::{self, HeaderMap, HeaderName},
    },
    web,
};

use super::{identity_headers, identity_token::IdentityTokens, not_found, proxy::headers};
use crate::{
    config::FrontProxy,
    domain::Denial,
    gate::{
        AuthRequest, Denied, ErrorBody, Gate, Policy, Via,
        http::{cors::Cors, reserved_paths::FORWARD_AUTH},
    },
};

/// nginx drops the body of a denial, so its configuration reads it from this header.
const DENIAL_BODY: HeaderName = HeaderName::from_static("x-auth-denial");

pub(super) async fn check(
    gate: web::ThinData<Gate>,
    tokens: web::Data<IdentityTokens>,
    request: HttpRequest,
) -> HttpResponse {
    let policy = gate.policy();
    let Some(proxy) = policy.settings.forward_auth.as_ref().map(|it| it.proxy) else {
        return not_found();
    };
    let check_request = AuthRequest::new(request.head(), Via::ForwardAuth);
    let original = match Original::of(&check_request, proxy, &policy) {
        Ok(original) => original,
        Err(denial) => {
            return deny(
                &policy,
                proxy,
                &check_request,
                &gate.deny(&policy, &check_request, denial),
            );
        }
    };

    let original_request = AuthRequest {
        method: &original.method,
        path: original.path,
        query: original.query,
        host: original.host,
        // Proxies drop `Upgrade` from a check, as it is hop-by-hop.
        is_upgrade: original.method == Method::GET
            && check_request.headers.contains_key(header::SEC_WEBSOCKET_KEY),
        ..check_request
    };
    let decided = match check_headers(proxy, original_request.headers)
        .and_then(|()| check_host(&policy, &original_request))
    {
        Ok(()) => gate.decide(&policy, &original_request, None).await,
        Err(denial) => Err(gate.deny(&policy, &original_request, denial)),
    };
    match decided {
        Ok(allowed) => verdict::allow(&tokens, &policy, proxy, &original_request, &allowed),
        Err(denied) => deny(&policy, proxy, &original_request, &denied),
    }
}

/// Rejects headers that Doorward's own reverse proxy would strip. With forward auth, the front
/// proxy would pass them on to the backend.
fn check_headers(proxy: FrontProxy, sent: &HeaderMap) -> Result<(), Denial> {
    if let Some(name) = sent.keys().find(|name| headers::is_misleading(name)) {
        return Err(Denial::BadRequest(
            format!("the header {name} could mislead a backend").into(),
        ));
    }
    // nginx and Caddy replace headers by exact name, so `x.user.id` would go on to the backend.
    let is_look_alike = |name: &HeaderName| {
        headers::imitates_identity(name) && !identity_headers::ALL.contains(&name.as_str())
    };
    if matches!(proxy, FrontProxy::Nginx | FrontProxy::Caddy) && sent.keys().any(is_look_alike) {
        return Err(Denial::BadRequest("a backend could take a header for an identity".into()));
    }
    Ok(())
}

/// If routes name hosts, the gate must know the host, and the backend must not be told of another.
fn check_host(policy: &Policy, request: &AuthRequest<'_>) -> Result<(), Denial> {
    let mut forwarded = request.headers.get_all(header::X_FORWARDED_HOST);
    let is_clear = request.host.is_some_and(|host| forwarded.all(|value| value == host));
    if policy.routes.has_hosts() && !is_clear {
        let cause = "routes name hosts, so the proxy must send the host, and only one";
        return Err(Denial::BadRequest(cause.into()));
    }
    Ok(())
}

fn deny(
    policy: &Policy,
    proxy: FrontProxy,
    request: &AuthRequest<'_>,
    denied: &Denied,
) -> HttpResponse {
    let (mut response, denial) = (denied.response(policy, request), &denied.denial);
    if proxy == FrontProxy::Nginx {
        let body =
            ErrorBody { error: denial.message(), code: denial.code(), request_id: request.id };
        if let Some(body) = serde_json::to_string(&body).ok().and_then(|it| it.try_into().ok()) {
            response.headers_mut().insert(DENIAL_BODY, body);
        }
    }
    Cors::of(request.headers, &policy.settings).apply(response.headers_mut());
    response
}

struct Original<'r> {
    method: Method,
    path: &'r str,
    query: &'r str,
    host: Option<&'r str>,
}

impl<'r> Original<'r> {
    /// Reads only the headers of the configured kind of proxy. A proxy overwrites only its own
    /// headers, so those of any other kind came from the client.
    fn of(
        check_request: &AuthRequest<'r>,
        proxy: FrontProxy,
        policy: &Policy,
    ) -> Result<Self, Denial> {
        if !check_request.peer.is_some_and(|peer| policy.is_trusted_proxy(peer)) {
            return Err(Denial::Forbidden(
                "forward auth was asked by a peer outside trusted_proxies".into(),
            ));
        }
        let path = check_request.path.strip_prefix(&policy.base_path).unwrap_or_default();
        let subpath = path.strip_prefix(FORWARD_AUTH).unwrap_or_default();
        let (method, target) = match proxy {
            FrontProxy::Nginx => ("x-original-method", "x-original-uri"),
            FrontProxy::Caddy | FrontProxy::Traefik => ("x-forwarded-method", "x-forwarded-uri"),
            FrontProxy::Envoy => {
                return Ok(Self {
                    method: check_request.method.clone(),
                    path: subpath,
                    query: check_request.query,
                    host: check_request.host,
                });
            }
        };
        // Require the exact path. A proxy that blocks clients from `/auth/check` may still forward
        // `/auth/check/../login`, and the response contains the service key.
        if !subpath.is_empty() {
            return Err(Denial::NoRoute("only Envoy asks below /auth/check".into()));
        }
        let target = only(check_request.headers, target)?;
        let (path, query) = target.split_once('?').unwrap_or((target, ""));
        let method = only(check_request.headers, method)?.parse();
        let method =
            method.map_err(|_| Denial::BadRequest("the original method is not one".into()))?;
        Ok(Self { method, path, query, host: only(check_request.headers, "x-forwarded-host").ok() })
    }
}

fn only<'r>(headers: &'r HeaderMap, name: &str) -> Result<&'r str, Denial> {
    let mut values = headers.get_all(name);
    let value = values.next().filter(|_| values.next().is_none());
    let text = value.and_then(|value| str::from_utf8(value.as_bytes()).ok());
    text.ok_or_else(|| {
        Denial::BadRequest(format!("the proxy must send {name} exactly once").into())
    })
}
