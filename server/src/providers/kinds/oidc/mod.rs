//! Any OpenID provider, by discovery: its JWT access tokens, and browser sign-in.

mod discovery;
mod logout;
mod sign_in;

use std::sync::Arc;

use discovery::Discovery;
use futures_util::future::BoxFuture;
use sign_in::RelyingParty;

use super::jwt::{Token, presented_token};
use crate::{
    config::OidcSettings,
    domain::{Error, Principal, Time},
    providers::{AuthResult, Context, Credential, Provider, Webhook, session::BrowserSessions},
};

pub(crate) struct Oidc {
    discovery: Arc<Discovery>,
    sign_in: Option<(Arc<RelyingParty>, Arc<BrowserSessions>)>,
}

impl Oidc {
    pub(crate) fn new(
        name: &str,
        settings: &OidcSettings,
        context: &Context<'_>,
    ) -> Result<Self, Error> {
        let discovery = Discovery::start(name, settings, context.runtime)?;
        let sign_in = match (&settings.client_id, settings.sign_in()) {
            (Some(client_id), Some(sign_in)) => {
                let party =
                    Arc::new(RelyingParty::new(client_id, discovery.clone(), context.runtime)?);
                Some((party.clone(), BrowserSessions::new(name, sign_in, party, context)))
            }
            _ => None,
        };
        Ok(Self { sign_in, discovery })
    }

    async fn check(&self, credential: &Credential<'_>) -> AuthResult {
        let is_own = |text| {
            let issuer = self.discovery.settings.issuer();
            Token::parse(text)
                .is_ok_and(|it| it.text("iss").is_some_and(|it| it.trim_end_matches('/') == issuer))
        };
        if presented_token(credential, &self.discovery.settings.token_cookie)
            .is_some_and(|(text, _)| is_own(text))
        {
            return match self.discovery.get().await {
                Ok(discovered) => discovered.tokens.check(credential).await,
                Err(denial) => AuthResult::Unavailable(denial),
            };
        }
        match self.sessions() {
            Some(sessions) => sessions.check(credential).await,
            None => AuthResult::NotMine,
        }
    }
}

impl Provider for Oidc {
    fn name(&self) -> &Arc<str> {
        &self.discovery.provider
    }

    fn authenticate<'a>(&'a self, credential: &'a Credential<'a>) -> BoxFuture<'a, AuthResult> {
        Box::pin(self.check(credential))
    }

    fn cached(&self, credential: &Credential<'_>, now: Time) -> Option<Arc<Principal>> {
        self.discovery.discovered()?.tokens.cached(credential, now)
    }

    fn token_cookie(&self) -> Option<&str> {
        Some(&self.discovery.settings.token_cookie)
    }

    fn issuers(&self) -> Vec<String> {
        vec![self.discovery.settings.issuer.clone()]
    }

    fn sessions(&self) -> Option<&Arc<BrowserSessions>> {
        self.sign_in.as_ref().map(|(_, sessions)| sessions)
    }

    fn webhook(&self) -> Option<&dyn Webhook> {
        self.sign_in.as_ref().map(|(party, _)| &**party as _)
    }

    fn fault(&self) -> Option<String> {
        self.discovery.last_error().or_else(|| self.sessions()?.last_error())
    }
}
