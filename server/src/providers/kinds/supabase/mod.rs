//! Supabase Auth. Tokens are verified with the legacy secret or the published keys, or by calling
//! Supabase.

mod cookie;
mod user_endpoint;
mod webhook;

use std::sync::Arc;

use chrono::Utc;
use futures_util::future::BoxFuture;
use serde_json::Value;
use user_endpoint::UserEndpoint;
use webhook::DatabaseWebhook;

use super::jwt::{Token, TokenCache, Verifier, presented_token};
use crate::{
    config::{SupabaseSettings, Verify},
    domain::{Denial, Digest, Error, Principal, Time},
    providers::{AuthResult, Context, Credential, Provider, Source, Webhook, client::fields},
};

const PROJECT_KEY: Denial = Denial::InvalidToken(std::borrow::Cow::Borrowed(
    "this is one of the Supabase project's API keys, not a user's token",
));

pub(crate) struct Supabase {
    name: Arc<str>,
    settings: SupabaseSettings,
    cookie: String,
    verifier: Verifier,
    cache: TokenCache,
    remote: Option<UserEndpoint>,
    webhook: Option<DatabaseWebhook>,
}

impl Supabase {
    pub(crate) fn new(
        name: &str,
        settings: &SupabaseSettings,
        context: &Context<'_>,
    ) -> Result<Self, Error> {
        let remote =
            settings.key.as_ref().map(|key| UserEndpoint::new(name, settings, key, context));
        let webhook = |secret| DatabaseWebhook { provider: name.into(), secret };
        Ok(Self {
            name: name.into(),
            settings: settings.clone(),
            cookie: settings.cookie_name(),
            verifier: Verifier::new(name, &settings.tokens(), context.runtime)?,
            cache: TokenCache::default(),
            remote: remote.transpose()?,
            webhook: settings.webhook_secret.clone().map(webhook),
        })
    }

    async fn check(&self, credential: &Credential<'_>) -> AuthResult {
        if is_opaque_key(credential) {
            return AuthResult::Rejected(PROJECT_KEY);
        }
        if let Some((text, digest)) = presented_token(credential, &self.settings.token_cookie) {
            return self.check_token(text, digest).await;
        }
        let Some(value) = cookie::join(credential, &self.cookie) else {
            return AuthResult::NotMine;
        };
        let result = match cookie::access_token(&value) {
            Some(text) => self.check_token(&text, Digest::of(&text)).await,
            None => AuthResult::NotMine,
        };
        match result {
            AuthResult::NotMine => AuthResult::Rejected(Denial::InvalidToken(
                "the Supabase cookie holds no token of this project".into(),
            )),
            result => result,
        }
    }

    async fn check_token(&self, text: &str, digest: Digest) -> AuthResult {
        if let Some(principal) = self.find_cached(&digest, Utc::now()) {
            return AuthResult::Accepted(principal);
        }
        let Ok(token) = Token::parse(text) else { return AuthResult::NotMine };
        let is_own = self.verifier.is_issuer_of(&token);
        // These are signed with the same secret as users' tokens, and `anon` is public.
        if matches!(token.text("role"), Some("anon" | "service_role"))
            && (is_own || token.text("iss").is_some_and(|issuer| issuer.starts_with("supabase")))
        {
            return AuthResult::Rejected(PROJECT_KEY);
        }
        if is_own { self.verify(text, &token, digest).await.into() } else { AuthResult::NotMine }
    }

    async fn verify(
        &self,
        text: &str,
        token: &Token<'_>,
        digest: Digest,
    ) -> Result<Arc<Principal>, Denial> {
        let lacks_secret = self.settings.secret.is_none() && token.header.alg.starts_with("HS");
        match &self.remote {
            Some(remote) if lacks_secret || self.settings.verify == Verify::Remote => {
                remote.confirm(text, digest, self.read(token)?).await
            }
            // Not `ForgedToken`: a missing setting must not count towards blocking the user's
            // address.
            None if lacks_secret => Err(Denial::InvalidToken(
                "the token is signed with a shared secret: set JWT_SECRET or SUPABASE_KEY".into(),
            )),
            _ => {
                let signer = self.verifier.check_signature(token).await?;
                Ok(self.cache.insert(digest, self.read(token)?, signer))
            }
        }
    }

    fn read(&self, token: &Token<'_>) -> Result<Principal, Denial> {
        if token.claim("is_anonymous") == Some(&Value::Bool(true)) && !self.settings.allow_anonymous
        {
            let cause = "the user signed in anonymously, and `allow_anonymous` is off";
            return Err(Denial::InvalidToken(cause.into()));
        }
        let user = self.verifier.principal(&self.name, token, Utc::now())?;
        let name = token.claim("user_metadata").and_then(name_in);
        Ok(Principal { name, ..user })
    }

    fn find_cached(&self, digest: &Digest, now: Time) -> Option<Arc<Principal>> {
        self.cache.get(digest, now).or_else(|| self.remote.as_ref()?.checks.cached(digest, now))
    }
}

impl Provider for Supabase {
    fn name(&self) -> &Arc<str> {
        &self.name
    }

    fn authenticate<'a>(&'a self, credential: &'a Credential<'a>) -> BoxFuture<'a, AuthResult> {
        Box::pin(self.check(credential))
    }

    fn cached(&self, credential: &Credential<'_>, now: Time) -> Option<Arc<Principal>> {
        if credential.source != Source::Bearer {
            return None;
        }
        self.find_cached(credential.digest(), now)
    }

    fn token_cookie(&self) -> Option<&str> {
        Some(&self.settings.token_cookie)
    }

    fn reads_cookie(&self, name: &str) -> bool {
        name == self.settings.token_cookie || cookie::is_part(name, &self.cookie)
    }

    fn issuers(&self) -> Vec<String> {
        self.verifier.issuers.clone()
    }

    fn authorization_servers(&self) -> Vec<String> {
        self.issuers().into_iter().take(1).collect()
    }

    fn webhook(&self) -> Option<&dyn Webhook> {
        self.webhook.as_ref().map(|it| it as _)
    }

    fn fault(&self) -> Option<String> {
        self.verifier.last_error().or_else(|| self.remote.as_ref()?.checks.last_error())
    }
}

/// Whether this is a project key of the newer kind, which is not a JWT.
pub(super) fn is_opaque_key(credential: &Credential<'_>) -> bool {
    let starts = |prefix| credential.expose().starts_with(prefix);
    credential.source == Source::Bearer && (starts("sb_publishable_") || starts("sb_secret_"))
}

fn name_in(user_metadata: &Value) -> Option<String> {
    ["full_name", "name"].into_iter().find_map(|key| fields::text(&user_metadata[key]))
}
