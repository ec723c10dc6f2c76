//! `/auth/webhooks/{provider}`.

use std::time::Duration;

use actix_web::{HttpResponse, http::StatusCode, web};
use diesel::PgConnection;
use serde_json::json;
use tokio::time::timeout;

use super::context::LoginContext;
use crate::{
    audit::Entry,
    domain::Denial,
    providers::{Delivery, RevocationEvent, store_failed},
    store::{postgres::leases, tables::revocations::RevocationKind},
};

const MAX_BODY: usize = 256 << 10;
const TIMEOUT: Duration = Duration::from_secs(10);
/// How long an event's id is kept, so that a replay of it is ignored.
const REPLAY_WINDOW: Duration = Duration::from_secs(90 * 86_400);

pub(super) async fn receive(context: LoginContext, body: web::Payload) -> HttpResponse {
    context.handle(read(&context, body)).await
}

async fn read(context: &LoginContext, body: web::Payload) -> Result<HttpResponse, Denial> {
    let provider = context.policy.provider(context.request.match_info().query("provider"));
    let webhook = provider.and_then(|one| one.provider.webhook());
    let webhook = webhook.ok_or(Denial::NoRoute("the provider takes no webhooks".into()))?;

    let broken = || Denial::BadRequest("the body did not arrive".into());
    let body = timeout(TIMEOUT, body.to_bytes_limited(MAX_BODY)).await.map_err(|_| broken())?;
    let body = body
        .map_err(|_| Denial::TooLarge("the body is over 256 KiB".into()))?
        .map_err(|_| broken())?;

    let revoked =
        match webhook.read(&Delivery { headers: context.request.headers(), body: &body }).await? {
            Some(event) => apply(context, event).await?,
            None => false,
        };
    Ok(context.respond(StatusCode::OK).json(json!({ "revoked": revoked })))
}

/// Returns whether anything changed, once the revocation is in force on this node.
async fn apply(context: &LoginContext, event: RevocationEvent) -> Result<bool, Denial> {
    let (services, request_info) = (&context.services, context.request_info());
    let audit = services.audit.clone();
    let save = move |conn: &mut PgConnection| {
        let revocation = &event.revocation;
        let reason = format!("{} {}", revocation.kind.as_str(), revocation.subject);
        let name = format!("webhook {} {reason} {}", revocation.provider, event.event_id);
        let is_new =
            leases::take(conn, &name, REPLAY_WINDOW)?.is_some() && revocation.save(conn)?;
        if is_new {
            let entry = Entry {
                reason: Some(&reason),
                provider: Some(&revocation.provider),
                user_id: (revocation.kind == RevocationKind::User).then_some(&revocation.subject),
                ..request_info.entry("webhook.revoked")
            };
            audit.record_in(conn, &[entry])?;
        }
        Ok(is_new)
    };
    let is_new = services.db.run(save).await.map_err(store_failed)?;
    services.feed.catch_up(TIMEOUT).await.map_err(store_failed)?;
    Ok(is_new)
}
