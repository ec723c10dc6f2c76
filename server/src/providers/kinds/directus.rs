//! Directus sessions, checked by asking Directus.

use std::sync::Arc;

use chrono::Utc;
use futures_util::future::BoxFuture;
use percent_encoding::percent_decode_str;

use super::jwt::Token;
use crate::{
    config::{DirectusSettings, HttpUrl, TOKEN_COOKIE},
    domain::{Denial, Digest, Error, Principal, Proof, text::is_identifier},
    providers::{
        AuthResult, Context, Credential, HttpClient, OWN_COOKIE_PREFIX, Provider,
        client::{
            fields::{full_name, text},
            http::Reply,
            remote::RemoteChecks,
        },
        cookie_pairs, session, unavailable,
    },
};

const REFRESH_COOKIE: &str = "directus_refresh_token";
/// Directus runs on Node, which rejects longer headers with 431. That would look like an outage.
const MAX_COOKIES_LEN: usize = 15 << 10;

pub(crate) struct Directus {
    name: Arc<str>,
    cookie: String,
    me_url: String,
    http: HttpClient,
    checks: Arc<RemoteChecks>,
}

impl Directus {
    pub(crate) fn new(
        name: &str,
        settings: &DirectusSettings,
        context: &Context<'_>,
    ) -> Result<Self, Error> {
        let base = settings.url.as_ref().map_or("", HttpUrl::base);
        Ok(Self {
            name: name.into(),
            cookie: settings.cookie.clone(),
            me_url: format!("{base}/users/me?fields=id,email,role,first_name,last_name"),
            http: HttpClient::new(settings.timeout.0, context.runtime)?,
            checks: RemoteChecks::new(name, settings.timeout.0, settings.cache.0, context.runtime),
        })
    }

    async fn check_cookies(&self, credential: &Credential<'_>) -> AuthResult {
        let Some(session) = credential.cookie(&self.cookie) else {
            return without_session(credential);
        };
        match self.check(session, credential.expose()).await.into() {
            // Let Doorward's own session decide. Signing in cannot clear Directus's cookie, so
            // rejecting an expired one would cause a redirect loop.
            AuthResult::Rejected(_) if credential.cookie(session::COOKIE).is_some() => {
                AuthResult::NotMine
            }
            result => result,
        }
    }

    async fn check(&self, session: &str, header: &str) -> Result<Arc<Principal>, Denial> {
        let digest = Digest::of(session);
        if let Some(principal) = self.checks.cached(&digest, Utc::now()) {
            return Ok(principal);
        }
        let cookies = self.cookies_to_send(header);
        if cookies.len() > MAX_COOKIES_LEN {
            return Err(Denial::MalformedCredential("the cookies are longer than 15 KiB".into()));
        }
        let (name, http, url) = (self.name.clone(), self.http.clone(), self.me_url.clone());
        let session = percent_decode_str(session).decode_utf8_lossy().into_owned();
        // Directus decodes a `j:` cookie as JSON, so a revoked session could be presented again in
        // a different spelling.
        if session.starts_with("j:") {
            return Err(Denial::InvalidSession("the session cookie is wrapped in JSON".into()));
        }
        let call = async move {
            let reply = http.send(|http| http.get(url).header("cookie", cookies)).await;
            read_user(name, &reply.map_err(unavailable)?, &session)
        };
        self.checks.check(digest, call).await
    }

    /// Sends only the first session cookie, so that the response is about the session under which
    /// it is cached.
    fn cookies_to_send(&self, header: &str) -> String {
        let mut sessions = 0;
        let kept = header.split(';').filter(|pair| {
            let name = cookie_pairs(pair).next().map_or("", |(name, _)| name);
            sessions += usize::from(name == self.cookie);
            !name.starts_with(OWN_COOKIE_PREFIX) && (name != self.cookie || sessions == 1)
        });
        kept.map(str::trim_ascii).collect::<Vec<_>>().join("; ")
    }
}

impl Provider for Directus {
    fn name(&self) -> &Arc<str> {
        &self.name
    }

    fn authenticate<'a>(&'a self, credential: &'a Credential<'a>) -> BoxFuture<'a, AuthResult> {
        Box::pin(self.check_cookies(credential))
    }

    fn reads_cookie(&self, name: &str) -> bool {
        name == self.cookie || name == REFRESH_COOKIE
    }

    fn fault(&self) -> Option<String> {
        self.checks.last_error()
    }
}

/// Directus never reads its refresh cookie at `/users/me`, so there is no point in asking.
fn without_session(credential: &Credential<'_>) -> AuthResult {
    let is_another_credential = |(name, _): (&str, &str)| {
        [TOKEN_COOKIE, session::COOKIE].contains(&name) || name.starts_with("sb-")
    };
    if credential.cookie(REFRESH_COOKIE).is_none()
        || cookie_pairs(credential.expose()).any(is_another_credential)
    {
        return AuthResult::NotMine;
    }
    let cause = "only Directus's refresh cookie was sent: log in with `mode: session`";
    AuthResult::Rejected(Denial::InvalidSession(cause.into()))
}

fn read_user(provider: Arc<str>, reply: &Reply, session: &str) -> Result<Principal, Denial> {
    let refused = |cause: String| Err(Denial::InvalidSession(cause.into()));
    let body = reply.json();
    let user = match (reply.status.as_u16(), body.get("data")) {
        (401 | 403, _) => return refused(format!("Directus answered {}", reply.status)),
        (200, Some(user)) if user.is_null() || user.get("share").is_some() => {
            return refused("the session belongs to no user".into());
        }
        (200, Some(user)) if user["id"].as_str().is_some_and(is_identifier) => user,
        (200, _) => return Err(unavailable("Directus's answer is not a user")),
        _ => return Err(unavailable(format!("Directus answered {}", reply.status))),
    };

    // Directus has just accepted this token, so its claims can be trusted. A static token has none.
    let token = Token::parse(session).ok();
    let claim = |name| token.as_ref()?.text(name);
    let time = |name| token.as_ref()?.time(name).ok()?;
    // The `session` claim is itself a refresh token, so only its hash may be shown.
    let session_id = hex::encode(&Digest::of(claim("session").unwrap_or(session)).0[..16]);
    let role = match user.get("role") {
        Some(role) => text(role).or_else(|| text(&role["id"])),
        None => claim("role").map(str::to_owned),
    };
    Ok(Principal {
        user_id: text(&user["id"]),
        email: text(&user["email"]),
        name: full_name(user),
        roles: role.into_iter().collect(),
        session_id: Some(session_id),
        issued_at: time("iat"),
        expires_at: time("exp"),
        ..Principal::new(provider, Proof::Session)
    })
}
