//! Asking `/auth/v1/user` whether a token is good.

use std::sync::Arc;

use chrono::{TimeDelta, Utc};

use super::name_in;
use crate::{
    config::SupabaseSettings,
    domain::{Denial, Digest, Error, Principal, Secret, text::quoted},
    providers::{
        Context, HttpClient,
        client::{fields::text, http::Reply, remote::RemoteChecks},
        unavailable,
    },
};

pub(super) struct UserEndpoint {
    url: String,
    key: Secret,
    http: HttpClient,
    pub checks: Arc<RemoteChecks>,
}

impl UserEndpoint {
    pub(super) fn new(
        name: &str,
        settings: &SupabaseSettings,
        key: &Secret,
        context: &Context<'_>,
    ) -> Result<Self, Error> {
        Ok(Self {
            url: format!("{}/user", settings.auth_url()),
            key: key.clone(),
            http: HttpClient::new(settings.timeout.0, context.runtime)?,
            checks: RemoteChecks::new(name, settings.timeout.0, settings.cache.0, context.runtime),
        })
    }

    /// `claimed` comes from the token's claims, which are not verified yet.
    pub(super) async fn confirm(
        &self,
        token: &str,
        digest: Digest,
        claimed: Principal,
    ) -> Result<Arc<Principal>, Denial> {
        // Check expiry first. Supabase responds the same way to expired and forged tokens, and only
        // forged ones count as failed attempts.
        if claimed.expires_at.is_some_and(|end| end <= Utc::now()) {
            return Err(Denial::TokenExpired("its `exp` has passed by this node's clock".into()));
        }
        if !token.bytes().all(|byte| byte.is_ascii_graphic()) {
            return Err(Denial::InvalidToken("the token is not a well-formed JWT".into()));
        }
        let (http, url, key, token) =
            (self.http.clone(), self.url.clone(), self.key.clone(), token.to_owned());
        let call = async move {
            let reply =
                http.send(|http| http.get(url).header("apikey", key.expose()).bearer_auth(token));
            read_user(&reply.await.map_err(unavailable)?, claimed)
        };
        self.checks.check(digest, call).await
    }
}

fn read_user(reply: &Reply, claimed: Principal) -> Result<Principal, Denial> {
    let (status, body) = (reply.status, reply.json());
    if status == 200 {
        if text(&body["id"]) != claimed.user_id {
            return Err(unavailable("Supabase's answer is not the token's user"));
        }
        let name = name_in(&body["user_metadata"]).or(claimed.name);
        return Ok(Principal { email: text(&body["email"]).or(claimed.email), name, ..claimed });
    }

    let code = body["error_code"].as_str().or(body["code"].as_str());
    // Supabase Auth's own errors have a code or a `msg`. Errors from the API gateway in front of it
    // have neither.
    if !matches!(status.as_u16(), 400 | 401 | 403) || (code.is_none() && !body["msg"].is_string()) {
        let hint = if status == 401 { ": check SUPABASE_KEY" } else { "" };
        return Err(unavailable(format!("Supabase answered {status}{hint}")));
    }
    let cause =
        format!("Supabase answered {status} with {}", quoted(code.unwrap_or_default())).into();
    let may_have_expired =
        claimed.expires_at.is_some_and(|end| end - Utc::now() < TimeDelta::minutes(1));
    Err(match code {
        Some("session_not_found" | "user_not_found" | "user_banned") => Denial::TokenRevoked(cause),
        Some("bad_jwt") if !may_have_expired => Denial::ForgedToken(cause),
        _ => Denial::InvalidToken(cause),
    })
}
