//! `/auth/logout`.

use std::time::Duration;

use actix_web::{HttpResponse, http::StatusCode};
use serde_json::json;
use url::Url;

use super::{context::LoginContext, return_to, sign_in::sessions_of};
use crate::{
    domain::Denial,
    gate::decision::origin,
    providers::session::{COOKIE, SessionCookie},
};

pub(super) async fn logout(context: LoginContext) -> HttpResponse {
    if let Err(denial) =
        origin::check_for_cookies(&context.auth_request(), &context.policy.settings)
    {
        return context.handle(async { Err(denial) }).await;
    }
    let mut response = context.handle(sign_out(&context)).await;
    // Remove the cookie even if the session could not be ended, so that the next person at this
    // browser does not inherit it.
    if context.cookie(COOKIE).is_some() {
        let _ = response.add_cookie(&context.set_cookie(COOKIE, "", Duration::ZERO));
    }
    response
}

async fn sign_out(context: &LoginContext) -> Result<HttpResponse, Denial> {
    let return_to =
        context.query("return_to").and_then(|to| return_to::checked(&to, &context.policy.settings));
    let mut at_provider = None;
    for session_cookie in context.session_cookies() {
        at_provider =
            end_session(context, &session_cookie, return_to.as_deref()).await?.or(at_provider);
    }

    let next = at_provider.map(String::from).or(return_to).unwrap_or_else(|| "/".into());
    Ok(match is_script(context) {
        true => context.respond(StatusCode::OK).json(json!({ "logout_url": next })),
        false => context.redirect(&next).finish(),
    })
}

/// Ends the session, and returns the provider's own sign-out page if it has one.
async fn end_session(
    context: &LoginContext,
    session_cookie: &SessionCookie,
    return_to: Option<&str>,
) -> Result<Option<Url>, Denial> {
    let Ok(sessions) = sessions_of(context, &session_cookie.provider) else { return Ok(None) };
    let Some(record) = sessions.sign_out(session_cookie).await? else { return Ok(None) };
    context.record("session.signed_out", &session_cookie.provider, &record.user_id);
    let absolute =
        return_to.and_then(|to| Url::parse(&context.public_url_of("/")).ok()?.join(to).ok());
    Ok(sessions.logout_url(&record, absolute.as_ref().map(Url::as_str)))
}

/// A script cannot follow a redirect to the provider, so it is told where to send the browser.
fn is_script(context: &LoginContext) -> bool {
    let mode = context.request.headers().get("sec-fetch-mode");
    let accepted = context.request.headers().get("accept").and_then(|it| it.to_str().ok());
    context.request.method() == "POST"
        && mode.map_or(accepted.is_some_and(|it| it.contains("json")), |mode| mode != "navigate")
}
