//! `/auth/logout`.

use std::time::Duration;

use actix_web::{HttpResponse, http::StatusCode};
use serde_json::json;
use url::Url;

use super::{return_to, sign_in::sessions_of, visit::Visit};
use crate::{
    domain::Denial,
    gate::decision::origin,
    providers::session::{COOKIE, Ticket},
};

pub(super) async fn logout(visit: Visit) -> HttpResponse {
    if let Err(denial) = origin::check_for_cookies(&visit.inquiry(), &visit.policy.settings) {
        return visit.answer(async { Err(denial) }).await;
    }
    let mut response = visit.answer(sign_out(&visit)).await;
    // Even if the session could not be ended: the next person at this browser must not have it.
    if visit.cookie(COOKIE).is_some() {
        let _ = response.add_cookie(&visit.set_cookie(COOKIE, "", Duration::ZERO));
    }
    response
}

async fn sign_out(visit: &Visit) -> Result<HttpResponse, Denial> {
    let return_to =
        visit.query("return_to").and_then(|to| return_to::checked(&to, &visit.policy.settings));
    let mut at_provider = None;
    for ticket in visit.tickets() {
        at_provider = end_session(visit, &ticket, return_to.as_deref()).await?.or(at_provider);
    }

    let next = at_provider.map(String::from).or(return_to).unwrap_or_else(|| "/".into());
    Ok(match is_script(visit) {
        true => visit.respond(StatusCode::OK).json(json!({ "logout_url": next })),
        false => visit.redirect(&next).finish(),
    })
}

/// The provider's own sign-out page, if it has one.
async fn end_session(
    visit: &Visit,
    ticket: &Ticket,
    return_to: Option<&str>,
) -> Result<Option<Url>, Denial> {
    let Ok(sessions) = sessions_of(visit, &ticket.provider) else { return Ok(None) };
    let Some(record) = sessions.sign_out(ticket).await? else { return Ok(None) };
    visit.record("session.signed_out", &ticket.provider, &record.user_id);
    let absolute = return_to.and_then(|to| Url::parse(&visit.own_url("/")).ok()?.join(to).ok());
    Ok(sessions.logout_url(&record, absolute.as_ref().map(Url::as_str)))
}

/// A script cannot follow a redirect to the provider, so it is told where to send the browser.
fn is_script(visit: &Visit) -> bool {
    let mode = visit.request.headers().get("sec-fetch-mode");
    let accepted = visit.request.headers().get("accept").and_then(|it| it.to_str().ok());
    visit.request.method() == "POST"
        && mode.map_or(accepted.is_some_and(|it| it.contains("json")), |mode| mode != "navigate")
}
