//! WorkOS AuthKit: session tokens, OAuth tokens, and browser sign-in.

mod sign_in;
mod webhook;

use std::sync::Arc;

use futures_util::future::BoxFuture;
use sign_in::AuthKit;
use webhook::SignedWebhook;

use super::jwt::Jwt;
use crate::{
    config::WorkosSettings,
    domain::{Error, Principal, Time},
    providers::{AuthResult, Context, Credential, Provider, Webhook, session::BrowserSessions},
};

pub(crate) struct Workos {
    session_tokens: Arc<Jwt>,
    oauth_tokens: Option<Jwt>,
    sessions: Option<Arc<BrowserSessions>>,
    webhook: Option<SignedWebhook>,
}

impl Workos {
    pub(crate) fn new(
        name: &str,
        settings: &WorkosSettings,
        context: &Context<'_>,
    ) -> Result<Self, Error> {
        let tokens = |own| Jwt::new(name, &own, context.runtime);
        let session_tokens = Arc::new(tokens(settings.session_tokens())?);
        let sessions = |sign_in| {
            let authority = AuthKit::new(settings, session_tokens.clone(), context.runtime)?;
            Ok::<_, Error>(BrowserSessions::new(name, sign_in, Arc::new(authority), context))
        };
        let webhook = |secret| SignedWebhook {
            provider: name.into(),
            secret,
            lifetime: settings.session_lifetime.0,
        };
        Ok(Self {
            oauth_tokens: settings.oauth_tokens().map(tokens).transpose()?,
            sessions: settings.sign_in().map(sessions).transpose()?,
            webhook: settings.webhook_secret.clone().map(webhook),
            session_tokens,
        })
    }

    fn kinds(&self) -> impl Iterator<Item = &Jwt> {
        std::iter::once(&*self.session_tokens).chain(&self.oauth_tokens)
    }

    async fn check(&self, credential: &Credential<'_>) -> AuthResult {
        for kind in self.kinds() {
            match kind.check(credential).await {
                AuthResult::NotMine => {}
                result => return result,
            }
        }
        match &self.sessions {
            Some(sessions) => sessions.check(credential).await,
            None => AuthResult::NotMine,
        }
    }
}

impl Provider for Workos {
    fn name(&self) -> &Arc<str> {
        self.session_tokens.name()
    }

    fn authenticate<'a>(&'a self, credential: &'a Credential<'a>) -> BoxFuture<'a, AuthResult> {
        Box::pin(self.check(credential))
    }

    fn cached(&self, credential: &Credential<'_>, now: Time) -> Option<Arc<Principal>> {
        self.kinds().find_map(|kind| kind.cached(credential, now))
    }

    fn token_cookie(&self) -> Option<&str> {
        self.session_tokens.token_cookie()
    }

    fn issuers(&self) -> Vec<String> {
        self.kinds().flat_map(Jwt::issuers).collect()
    }

    fn authorization_servers(&self) -> Vec<String> {
        self.oauth_tokens.iter().flat_map(Jwt::issuers).collect()
    }

    fn sessions(&self) -> Option<&Arc<BrowserSessions>> {
        self.sessions.as_ref()
    }

    fn webhook(&self) -> Option<&dyn Webhook> {
        self.webhook.as_ref().map(|it| it as _)
    }

    fn fault(&self) -> Option<String> {
        self.kinds().find_map(Jwt::fault).or_else(|| self.sessions.as_ref()?.last_error())
    }
}
