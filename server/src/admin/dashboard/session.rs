//! Signing in to the dashboard with the admin token.

use std::{
    net::Ipv4Addr,
    sync::{Arc, LazyLock},
    time::Duration,
};

use actix_session::{Session, SessionMiddleware, config::BrowserSession};
use actix_web::{
    HttpRequest, HttpResponse,
    cookie::{SameSite, time},
    http::{StatusCode, Uri, header},
    web::{Form, Query, ThinData},
};
use chrono::Utc;
use doorward_app::{needs_https_page, sign_in_page};
use serde::Deserialize;

use super::{
    cookie, https,
    origin::{Sender, cross_site},
};
use crate::{
    admin::{AdminServices, Caller},
    domain::{Digest, Secret},
    gate::Gate,
    limits::FailedAttempts,
    store::tables::sessions::Sessions,
};

const LIFETIME: time::Duration = time::Duration::hours(12);
const MAX_WRONG_TOKENS: u32 = 10;
const THROTTLE_WINDOW: Duration = Duration::from_secs(60);
/// A session stores the digest of the token that opened it, so changing the token ends it.
const TOKEN_DIGEST: &str = "token";

/// Shared by all workers. It is separate from the gate's count of failed attempts, so that failures
/// at the gate cannot lock an admin out, nor wrong admin tokens block an address at the gate.
static WRONG_TOKENS: LazyLock<FailedAttempts> = LazyLock::new(FailedAttempts::default);

#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct SignIn {
    token: Option<Secret>,
    next: String,
}

pub(super) fn middleware(gate: &Gate) -> SessionMiddleware<Sessions> {
    let (store, policy) = (&gate.services().store, gate.policy());
    // `public_url` does not apply to a separate admin address, which is often plain HTTP.
    let is_https = match policy.has_admin_listener {
        true => policy.settings.tls.is_some(),
        false => policy.settings.is_https(),
    };
    SessionMiddleware::builder(Sessions::new(store, "admin"), store.keyring.cookie.clone())
        .cookie_name(cookie::NAME.into())
        .cookie_path("/admin".into())
        .cookie_same_site(SameSite::Lax)
        .cookie_secure(is_https)
        .session_lifecycle(BrowserSession::default().state_ttl(LIFETIME))
        .build()
}

pub(super) fn is_signed_in(session: &Session, gate: &Gate) -> bool {
    let Ok(Some(digest)) = session.get::<String>(TOKEN_DIGEST) else { return false };
    let is_current = digest == token_digest(gate);
    if !is_current {
        session.purge();
    }
    is_current
}

pub(super) fn redirect_to_form(wanted: &Uri) -> HttpResponse {
    let next = wanted.path_and_query().map_or("", |it| it.as_str());
    match serde_urlencoded::to_string([("next", next)]) {
        Ok(query) if next != "/admin" => see_other(&format!("/admin/sign-in?{query}")),
        _ => see_other("/admin/sign-in"),
    }
}

pub(super) async fn form(
    gate: ThinData<Gate>,
    request: HttpRequest,
    query: Option<Query<SignIn>>,
) -> HttpResponse {
    let next = query.map(Query::into_inner).unwrap_or_default().next;
    match https::needed_origin(&request, &gate) {
        Some(origin) => needs_https_page(&next, &format!("{origin}/admin")),
        None => sign_in_page(StatusCode::OK, &next, None),
    }
}

pub(super) async fn sign_in(
    gate: ThinData<Gate>,
    services: ThinData<Arc<AdminServices>>,
    request: HttpRequest,
    session: Session,
    form: Option<Form<SignIn>>,
) -> HttpResponse {
    if Sender::of(&request, &gate) == Sender::OtherSite {
        return cross_site();
    }
    let SignIn { token, next } = form.map(Form::into_inner).unwrap_or_default();
    let (caller, now) = (Caller::of(&gate, &request), Utc::now());
    let address = caller.ip.unwrap_or(Ipv4Addr::UNSPECIFIED.into());

    if WRONG_TOKENS.count(address, now) >= MAX_WRONG_TOKENS {
        services.record_auth_failure(&caller, "rate_limited", "too many wrong tokens");
        let error = "Too many wrong tokens. Try again in a minute.";
        let mut page = sign_in_page(StatusCode::TOO_MANY_REQUESTS, &next, Some(error));
        page.headers_mut().insert(header::RETRY_AFTER, THROTTLE_WINDOW.as_secs().into());
        return page;
    }
    if !token.is_some_and(|token| gate.admin_token().matches(token.expose().trim())) {
        WRONG_TOKENS.add(address, THROTTLE_WINDOW, now);
        let cause = "the admin token is wrong";
        services.record_auth_failure(&caller, "invalid_token", cause);
        return sign_in_page(StatusCode::UNAUTHORIZED, &next, Some("That is not the admin token."));
    }

    session.renew();
    if let Err(error) = session.insert(TOKEN_DIGEST, token_digest(&gate)) {
        return HttpResponse::from_error(error);
    }
    services.record_session(&caller, "admin.signed_in");
    see_other(if is_dashboard_page(&next) { &next } else { "/admin" })
}

fn token_digest(gate: &Gate) -> String {
    hex::encode(Digest::of(gate.admin_token().expose()).0)
}

fn is_dashboard_page(address: &str) -> bool {
    let (path, _) = address.split_once('?').unwrap_or((address, ""));
    address.bytes().all(|byte| byte.is_ascii_graphic())
        && (path == "/admin" || path.starts_with("/admin/"))
        && !path.contains(['.', '%', '\\'])
}

fn see_other(location: &str) -> HttpResponse {
    HttpResponse::SeeOther().insert_header((header::LOCATION, location)).finish()
}
