//! `/auth/login` and `/auth/callback`.

use std::sync::Arc;

use actix_web::{
    HttpResponse,
    http::{StatusCode, header},
};
use chrono::Utc;

use super::{attempts::Pending, context::LoginContext, return_to};
use crate::{
    domain::{Denial, after, text::quoted},
    gate::http::reserved_paths::CALLBACK,
    providers::{
        client::oauth::{ATTEMPT_LIFETIME, Attempt},
        session::{BrowserSessions, COOKIE, Callback, Started},
    },
};

pub(super) async fn login(context: LoginContext) -> HttpResponse {
    context.handle(begin(&context)).await
}

pub(super) async fn callback(context: LoginContext) -> HttpResponse {
    context.handle(finish(&context)).await
}

pub(super) fn sessions_of<'v>(
    context: &'v LoginContext,
    name: &str,
) -> Result<&'v Arc<BrowserSessions>, Denial> {
    let sessions = context.policy.provider(name).and_then(|one| one.provider.sessions());
    sessions.ok_or_else(|| Denial::BadRequest(format!("{} signs nobody in", quoted(name)).into()))
}

async fn begin(context: &LoginContext) -> Result<HttpResponse, Denial> {
    let return_to =
        context.query("return_to").and_then(|to| return_to::checked(&to, &context.policy.settings));
    let return_to = return_to.unwrap_or_else(|| "/".into());
    let all: Vec<_> =
        context.policy.providers.iter().filter_map(|one| one.provider.sessions()).collect();
    let sessions = match (context.query("provider"), all.as_slice()) {
        (Some(name), _) => sessions_of(context, &name)?,
        (None, [only]) => only,
        (None, _) => return Ok(choice_page(context, &all, &return_to)),
    };

    let configured = sessions.settings.redirect_uri.as_ref();
    let attempt = Attempt::new(
        configured.map_or_else(|| context.endpoint_url(CALLBACK), |url| url.to_string()),
    );
    let mut response = context.redirect(sessions.authorize_url(&attempt).await?.as_str());
    let (provider, expires_at) =
        (sessions.provider.to_string(), after(Utc::now(), ATTEMPT_LIFETIME));
    Pending { provider, attempt, return_to, expires_at }.save(context, &mut response)?;
    Ok(response.finish())
}

async fn finish(context: &LoginContext) -> Result<HttpResponse, Denial> {
    let pending = Pending::find(context)?;
    let sessions = sessions_of(context, &pending.provider)?;
    let callback = Callback {
        code: context.code()?,
        issuer: context.query("iss"),
        attempt: pending.attempt.clone(),
    };
    let mut replaces = Vec::new();
    if let Some(session_cookie) = context.session_cookies().pop()
        && let Ok(earlier) = sessions_of(context, &session_cookie.provider)
    {
        replaces = earlier.lineage(&session_cookie).await?;
    }
    let mut response = match sessions.start(&callback, replaces).await? {
        Started::SignOutFirst(url) => context.redirect(url.as_str()),
        Started::Session { cookie, user_id } => {
            context.record("session.signed_in", &pending.provider, &user_id);
            let mut response = context.redirect(&pending.return_to);
            response.cookie(context.set_cookie(COOKIE, &cookie, sessions.settings.lifetime.0));
            response
        }
    };
    pending.delete(context, &mut response);
    Ok(response.finish())
}

/// Needs no HTML escaping: provider names are letters and digits, and the rest is percent-encoded.
fn choice_page(
    context: &LoginContext,
    all: &[&Arc<BrowserSessions>],
    return_to: &str,
) -> HttpResponse {
    let return_to: String = url::form_urlencoded::byte_serialize(return_to.as_bytes()).collect();
    let link = |name: &str| {
        format!(
            r#"<li><a href="?provider={name}&amp;return_to={return_to}">Continue with {name}</a></li>"#
        )
    };
    let links: String = all.iter().map(|sessions| link(&sessions.provider)).collect();
    let policy = "default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'none'";
    context
        .respond(StatusCode::OK)
        .insert_header((header::CONTENT_SECURITY_POLICY, policy))
        .content_type("text/html; charset=utf-8")
        .body(include_str!("choice.html").replace("<!-- providers -->", &links))
}
