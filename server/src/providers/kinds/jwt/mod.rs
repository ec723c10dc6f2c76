//! JSON Web Tokens from any issuer, and the parts from which other token providers are made.

mod cache;
mod key_set;
mod keys;
mod token;
mod verifier;

use std::sync::Arc;

pub(crate) use cache::TokenCache;
use chrono::Utc;
use futures_util::future::BoxFuture;
pub(crate) use token::Token;
use tokio::runtime::Handle;
pub(crate) use verifier::{CLOCK_SKEW, Verifier};

use crate::{
    config::JwtSettings,
    domain::{Denial, Digest, Error, Principal, Time, text::quoted},
    providers::{AuthResult, Credential, Provider, Source},
};

pub(crate) struct Jwt {
    name: Arc<str>,
    pub verifier: Verifier,
    cookie: String,
    cache: TokenCache,
}

impl Jwt {
    pub(crate) fn new(name: &str, settings: &JwtSettings, runtime: &Handle) -> Result<Self, Error> {
        Ok(Self {
            name: name.into(),
            verifier: Verifier::new(name, settings, runtime)?,
            cookie: settings.token_cookie.clone(),
            cache: TokenCache::default(),
        })
    }

    /// Reads a token that came straight from its issuer. It is not cached, since no caller will
    /// present it.
    pub(crate) async fn read(&self, token: &Token<'_>) -> Result<Principal, Denial> {
        self.check_issuer_and_signature(token).await?;
        self.verifier.principal(&self.name, token, Utc::now())
    }

    pub(super) async fn check_issuer_and_signature(&self, token: &Token<'_>) -> Result<(), Denial> {
        if !self.verifier.is_issuer_of(token) {
            let (issuer, expected) =
                (quoted(token.text("iss").unwrap_or_default()), self.issuers());
            return Err(Denial::InvalidToken(
                format!("the issuer is {issuer}; expected one of {expected:?}").into(),
            ));
        }
        self.verifier.check_signature(token).await.map(drop)
    }

    pub(crate) async fn check(&self, credential: &Credential<'_>) -> AuthResult {
        let Some((text, digest)) = presented_token(credential, &self.cookie) else {
            return AuthResult::NotMine;
        };
        if let Some(principal) = self.cache.get(&digest, Utc::now()) {
            return AuthResult::Accepted(principal);
        }
        match Token::parse(text) {
            Ok(token) if self.verifier.is_issuer_of(&token) => {
                self.verify(&token, digest).await.into()
            }
            _ => AuthResult::NotMine,
        }
    }

    async fn verify(&self, token: &Token<'_>, digest: Digest) -> Result<Arc<Principal>, Denial> {
        let signer = self.verifier.check_signature(token).await?;
        let principal = self.verifier.principal(&self.name, token, Utc::now())?;
        Ok(self.cache.insert(digest, principal, signer))
    }
}

impl Provider for Jwt {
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
        self.cache.get(credential.digest(), now)
    }

    fn token_cookie(&self) -> Option<&str> {
        Some(&self.cookie)
    }

    fn issuers(&self) -> Vec<String> {
        self.verifier.issuers.clone()
    }

    fn fault(&self) -> Option<String> {
        self.verifier.last_error()
    }
}

/// The token in the bearer or the named cookie, with its digest.
pub(crate) fn presented_token<'c>(
    credential: &'c Credential<'_>,
    cookie: &str,
) -> Option<(&'c str, Digest)> {
    match credential.source {
        Source::KeyHeader => None,
        Source::Bearer => Some((credential.expose(), *credential.digest())),
        Source::Cookies => credential.cookie(cookie).map(|text| (text, Digest::of(text))),
    }
}
