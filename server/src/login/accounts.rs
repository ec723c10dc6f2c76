//! Connected accounts: `/auth/{platform}/start`, `callback` and `token`.

use std::sync::Arc;

use actix_web::{HttpResponse, http::StatusCode, web};
use chrono::Utc;
use serde_json::json;

use super::context::LoginContext;
use crate::{
    accounts::{Lookup, Platform},
    audit::{Entry, Folding},
    domain::{Denial, Digest, TenantId, after},
    gate::{error_response, http::reserved_paths::Endpoint},
    providers::{
        client::oauth::{ATTEMPT_LIFETIME, Attempt},
        session::sealed::{open, seal},
        store_failed,
    },
    store::tables::accounts::AccountState,
};

const STATE_CONTEXT: &str = "account state";

pub(super) fn configure(config: &mut web::ServiceConfig, base_path: &str) {
    let step = |name| web::resource(format!("{base_path}/auth/{{platform}}/{name}"));
    config
        .service(step("start").get(start))
        .service(step("callback").get(callback))
        .service(step("token").get(token));
}

async fn start(context: LoginContext) -> HttpResponse {
    match tenant(&context, Endpoint::ConnectAccount).await {
        Ok(tenant) => {
            context.handle(async { begin(&context, &*platform(&context)?, tenant).await }).await
        }
        Err(response) => response,
    }
}

async fn callback(context: LoginContext) -> HttpResponse {
    context.handle(async { finish(&context, platform(&context)?).await }).await
}

async fn token(context: LoginContext) -> HttpResponse {
    let tenant = match tenant(&context, Endpoint::AccountToken).await {
        Ok(tenant) => tenant,
        Err(response) => return response,
    };
    let problem = |status, code, message| error_response(status, code, message, context.id);
    let handler = async {
        Ok(match platform(&context)?.token(tenant).await? {
            Lookup::Token(token) => context.respond(StatusCode::OK).json(token),
            Lookup::NotConnected => problem(404, "not_connected", "No account is connected"),
            Lookup::NeedsReconnect => {
                problem(409, "needs_reconnect", "The account must be connected again")
            }
        })
    };
    context.handle(handler).await
}

/// The platform that the path names.
fn platform(context: &LoginContext) -> Result<Arc<Platform>, Denial> {
    let named = context.policy.platforms.get(context.request.match_info().query("platform"));
    named.cloned().ok_or(Denial::NoRoute("there is no such platform".into()))
}

/// The tenant whose API key the request carries.
async fn tenant(context: &LoginContext, endpoint: Endpoint) -> Result<TenantId, HttpResponse> {
    let identity = context.services.gate.require(&context.request, context.id, endpoint).await?;
    // In dev mode the caller can be a user with no tenant.
    identity
        .tenant_id()
        .ok_or_else(|| Denial::MissingCredential { is_failed_attempt: false }.response(context.id))
}

async fn begin(
    context: &LoginContext,
    platform: &Platform,
    tenant_id: TenantId,
) -> Result<HttpResponse, Denial> {
    let services = &context.services;
    let attempt = Attempt::new(match &platform.settings.redirect_uri {
        Some(url) => url.to_string(),
        None => context.endpoint_url(&format!("/auth/{}/callback", platform.name)),
    });
    let state = AccountState {
        id: Digest::of(&attempt.state).0.to_vec(),
        tenant_id,
        platform: platform.name.clone(),
        attempt: seal(&services.keyring, STATE_CONTEXT, &attempt)?.into(),
        expires_at: after(Utc::now(), ATTEMPT_LIFETIME),
    };
    services.db.run(move |conn| state.insert(conn)).await.map_err(store_failed)?;
    Ok(context.redirect(platform.authorize_url(&attempt).as_str()).finish())
}

async fn finish(context: &LoginContext, platform: Arc<Platform>) -> Result<HttpResponse, Denial> {
    let services = &context.services;
    let (id, name) =
        (Digest::of(context.query("state").unwrap_or_default()), platform.name.clone());
    let state = services
        .db
        .run(move |conn| AccountState::take(conn, &id.0, &name))
        .await
        .map_err(store_failed)?;
    let read = |state: AccountState| {
        Some((state.tenant_id, open(&services.keyring, STATE_CONTEXT, &state.attempt)?))
    };
    let (tenant, attempt) = state
        .and_then(read)
        .ok_or(Denial::BadRequest("the state is unknown, used or expired".into()))?;
    if services.replica.tables().tenant(tenant).is_some_and(|tenant| tenant.suspended) {
        return Err(Denial::Suspended("the tenant is suspended".into()));
    }

    platform.connect(tenant, &context.code()?, &attempt).await?;
    let request_info = context.request_info();
    let entry = Entry {
        tenant_id: Some(tenant),
        reason: Some(&platform.name),
        ..request_info.entry("account.connected")
    };
    context.services.audit.record(&entry, Folding::Never);
    Ok(match &platform.settings.return_to {
        Some(url) => context.redirect(url.as_str()).finish(),
        None => context
            .respond(StatusCode::OK)
            .json(json!({ "platform": platform.name, "connected": true })),
    })
}
