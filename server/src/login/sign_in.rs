//! `/auth/login` and `/auth/callback`.

use std::sync::Arc;

use actix_web::{
    HttpResponse,
    http::{StatusCode, header},
};
use chrono::Utc;

use super::{attempts::Pending, return_to, visit::Visit};
use crate::{
    domain::{Denial, after, text::quoted},
    gate::http::own_paths::CALLBACK,
    providers::{
        client::oauth::{ATTEMPT_LIFE, Attempt},
        session::{BrowserSessions, COOKIE, Callback, Started},
    },
};

pub(super) async fn login(visit: Visit) -> HttpResponse {
    visit.answer(begin(&visit)).await
}

pub(super) async fn callback(visit: Visit) -> HttpResponse {
    visit.answer(finish(&visit)).await
}

pub(super) fn sessions_of<'v>(
    visit: &'v Visit,
    name: &str,
) -> Result<&'v Arc<BrowserSessions>, Denial> {
    let sessions = visit.policy.provider(name).and_then(|one| one.provider.sessions());
    sessions.ok_or_else(|| Denial::BadRequest(format!("{} signs nobody in", quoted(name)).into()))
}

async fn begin(visit: &Visit) -> Result<HttpResponse, Denial> {
    let return_to =
        visit.query("return_to").and_then(|to| return_to::checked(&to, &visit.policy.settings));
    let return_to = return_to.unwrap_or_else(|| "/".into());
    let all: Vec<_> =
        visit.policy.providers.iter().filter_map(|one| one.provider.sessions()).collect();
    let sessions = match (visit.query("provider"), all.as_slice()) {
        (Some(name), _) => sessions_of(visit, &name)?,
        (None, [only]) => only,
        (None, _) => return Ok(choice_page(visit, &all, &return_to)),
    };

    let configured = sessions.settings.redirect_uri.as_ref();
    let attempt =
        Attempt::new(configured.map_or_else(|| visit.own_url(CALLBACK), |url| url.to_string()));
    let mut response = visit.redirect(sessions.authorize_url(&attempt).await?.as_str());
    let (provider, expires_at) = (sessions.provider.to_string(), after(Utc::now(), ATTEMPT_LIFE));
    Pending { provider, attempt, return_to, expires_at }.keep(visit, &mut response)?;
    Ok(response.finish())
}

async fn finish(visit: &Visit) -> Result<HttpResponse, Denial> {
    let pending = Pending::find(visit)?;
    let sessions = sessions_of(visit, &pending.provider)?;
    let callback = Callback {
        code: visit.code()?,
        issuer: visit.query("iss"),
        attempt: pending.attempt.clone(),
    };
    let mut replaces = Vec::new();
    if let Some(ticket) = visit.tickets().pop()
        && let Ok(earlier) = sessions_of(visit, &ticket.provider)
    {
        replaces = earlier.lineage(&ticket).await?;
    }
    let mut response = match sessions.start(&callback, replaces).await? {
        Started::SignOutFirst(url) => visit.redirect(url.as_str()),
        Started::Session { cookie, user_id } => {
            visit.record("session.signed_in", &pending.provider, &user_id);
            let mut response = visit.redirect(&pending.return_to);
            response.cookie(visit.set_cookie(COOKIE, &cookie, sessions.settings.lifetime.0));
            response
        }
    };
    pending.forget(visit, &mut response);
    Ok(response.finish())
}

/// Names are letters and digits, and the rest is percent-encoded, so nothing here needs escaping.
fn choice_page(visit: &Visit, all: &[&Arc<BrowserSessions>], return_to: &str) -> HttpResponse {
    let return_to: String = url::form_urlencoded::byte_serialize(return_to.as_bytes()).collect();
    let link = |name: &str| {
        format!(
            r#"<li><a href="?provider={name}&amp;return_to={return_to}">Continue with {name}</a></li>"#
        )
    };
    let links: String = all.iter().map(|sessions| link(&sessions.provider)).collect();
    let policy = "default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'none'";
    visit
        .respond(StatusCode::OK)
        .insert_header((header::CONTENT_SECURITY_POLICY, policy))
        .content_type("text/html; charset=utf-8")
        .body(include_str!("choice.html").replace("<!-- providers -->", &links))
}
