//! `/auth/check`: another proxy describes a request, and Doorward says whether it may pass.

use actix_web::{
    HttpRequest, HttpResponse,
    http::{
        Method,
        header::{self, HeaderMap, HeaderName, HeaderValue},
    },
    web,
};

use super::{identity_headers, identity_token::IdentityTokens, not_found, proxy::headers};
use crate::{
    config::FrontProxy,
    domain::Denial,
    gate::{
        Allowed, ErrorBody, Gate, Inquiry, Policy, REQUEST_ID, Via, cors, own_paths::FORWARD_AUTH,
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
    let asked = Inquiry::new(request.head(), Via::ForwardAuth);
    let original = match Original::of(&asked, proxy, &policy) {
        Ok(original) => original,
        Err(denial) => return gate.refuse(&policy, &asked, denial).answer(&policy, &asked),
    };

    let inquiry = Inquiry {
        method: &original.method,
        path: original.path,
        query: original.query,
        host: original.host,
        // Proxies drop `Upgrade` from a check, as it is hop-by-hop.
        is_upgrade: original.method == Method::GET
            && asked.headers.contains_key(header::SEC_WEBSOCKET_KEY),
        ..asked
    };
    match gate.decide(&policy, &inquiry, None).await {
        Ok(allowed) => allow(&gate, &tokens, &policy, proxy, &inquiry, &allowed),
        Err(refusal) => {
            let (mut answer, denial) = (refusal.answer(&policy, &inquiry), &refusal.denial);
            let body =
                ErrorBody { error: denial.message(), code: denial.code(), request_id: inquiry.id };
            let body = serde_json::to_string(&body).ok().and_then(|json| json.try_into().ok());
            if let Some(body) = body.filter(|_| proxy == FrontProxy::Nginx) {
                answer.headers_mut().insert(DENIAL_BODY, body);
            }
            cors::allow_reading(&policy.settings, inquiry.headers, answer.headers_mut());
            answer
        }
    }
}

struct Original<'r> {
    method: Method,
    path: &'r str,
    query: &'r str,
    host: Option<&'r str>,
}

impl<'r> Original<'r> {
    /// Each proxy overwrites only its own headers, so any other proxy's came from the client.
    fn of(asked: &Inquiry<'r>, proxy: FrontProxy, policy: &Policy) -> Result<Self, Denial> {
        if !asked.peer.is_some_and(|peer| policy.is_trusted_proxy(peer)) {
            return Err(Denial::Forbidden(
                "forward auth was asked by a peer outside trusted_proxies".into(),
            ));
        }
        let (method, target) = match proxy {
            FrontProxy::Nginx => ("x-original-method", "x-original-uri"),
            FrontProxy::Caddy | FrontProxy::Traefik => ("x-forwarded-method", "x-forwarded-uri"),
            FrontProxy::Envoy => {
                let path = asked.path.strip_prefix(FORWARD_AUTH).unwrap_or_default();
                return Ok(Self {
                    method: asked.method.clone(),
                    path,
                    query: asked.query,
                    host: asked.host,
                });
            }
        };
        let target = only(asked.headers, target)?;
        let (path, query) = target.split_once('?').unwrap_or((target, ""));
        let method = only(asked.headers, method)?.parse();
        let method =
            method.map_err(|_| Denial::BadRequest("the original method is not one".into()))?;
        Ok(Self { method, path, query, host: only(asked.headers, "x-forwarded-host").ok() })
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

fn allow(
    gate: &Gate,
    tokens: &IdentityTokens,
    policy: &Policy,
    proxy: FrontProxy,
    inquiry: &Inquiry<'_>,
    allowed: &Allowed,
) -> HttpResponse {
    let (mut answer, mut unset) = (HttpResponse::Ok(), identity_headers::ALL.to_vec());
    // The proxy picks the backend, and a client picks `Host`, so a token is addressed by the route.
    let route = &allowed.route;
    let audience = route.settings.upstream.as_ref().map_or(route.pattern(), |url| url.base());
    headers::each_proof(gate, tokens, policy, allowed, audience, |name, value| {
        unset.retain(|other| *other != name);
        answer.insert_header((name, value));
    });

    match proxy {
        FrontProxy::Nginx | FrontProxy::Traefik => {}
        // Some versions of Caddy put a placeholder where a header is absent, and others keep the
        // client's own where it is empty.
        FrontProxy::Caddy => unset.into_iter().for_each(|name| {
            answer.insert_header((name, if inquiry.headers.contains_key(name) { "-" } else { "" }));
        }),
        FrontProxy::Envoy => {
            let is_unwanted = |(name, value): &(&HeaderName, &HeaderValue)| {
                headers::imitates_identity(name) || headers::is_credential(name, value, route)
            };
            let sent = inquiry.headers.iter().filter(is_unwanted).map(|(name, _)| name.as_str());
            unset.extend(sent.filter(|name| !identity_headers::ALL.contains(name)));
            answer.insert_header(("x-envoy-auth-headers-to-remove", unset.join(",")));
        }
    }
    answer.insert_header((REQUEST_ID, inquiry.id.header_value())).finish()
}
