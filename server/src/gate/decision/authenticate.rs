//! Asking a route's providers, in order, whose a credential is.

use std::sync::Arc;

use super::decide::DecisionContext;
use crate::{
    audit::Event,
    domain::{Denial, KeyFault, Principal, text::quoted},
    gate::{AuthRequest, Gate, Policy, Route},
    providers::{
        AuthResult, Credential, Source,
        kinds::{
            dev,
            jwt::{TOKEN_COOKIE, Token, presented_token},
        },
    },
};

impl Gate {
    /// `None` is an anonymous caller on a route that lets those in.
    pub(crate) async fn authenticate<'p>(
        &self,
        policy: &Policy,
        request: &AuthRequest<'_>,
        route: &'p Route,
        credential: Option<&Credential<'_>>,
        context: &mut DecisionContext<'p>,
    ) -> Result<Option<Arc<Principal>>, Denial> {
        if let Some(credential) = credential {
            // Where the order of providers matters, a cache must not choose among them.
            let is_ordered = credential.source == Source::Cookies || route.shares_issuers;
            for one in route.providers.iter().filter(|_| !is_ordered) {
                if let Some(principal) = one.provider.cached(credential, request.now) {
                    context.authenticator = Some(one);
                    return Ok(Some(principal));
                }
            }

            context.failure_event = Some(failure_event(credential, route));
            let mut first = None;
            for one in &route.providers {
                context.authenticator = Some(one);
                let result = match one.provider.authenticate(credential).await {
                    AuthResult::NotMine => continue,
                    AuthResult::Accepted(principal) => Ok(principal),
                    AuthResult::Rejected(denial) | AuthResult::Unavailable(denial) => Err(denial),
                };
                // Of two providers with one issuer, a token is the one's whose key and audience fit.
                let is_signed = |it: &Result<_, _>| it.is_ok();
                let fits = result
                    .as_ref()
                    .is_ok_and(|it| it.audience.as_ref().is_none_or(|it| it.mismatch.is_none()));
                if fits || !route.shares_issuers || matches!(result, Err(Denial::InvalidApiKey(_)))
                {
                    return result.map(Some);
                }
                if first
                    .as_ref()
                    .is_none_or(|(_, earlier)| !is_signed(earlier) && is_signed(&result))
                {
                    first = Some((one, result));
                }
            }
            context.authenticator = first.as_ref().map(|(one, _)| &***one);
            if let Some((_, result)) = first {
                return result.map(Some);
            }
            unclaimed(credential, route)?;
            context.failure_event = None;
        }

        let local = policy
            .settings
            .dev
            .then(|| dev::authenticate(request.peer, request.host, request.headers));
        match local {
            Some(Ok(user)) => Ok(Some(user)),
            _ if route.settings.optional => Ok(None),
            Some(Err(denial)) => Err(denial),
            // An MCP client's first request is bare by design: it is how discovery starts.
            None => Err(Denial::MissingCredential {
                is_failed_attempt: route.takes_only_keys() && route.mcp.is_none(),
            }),
        }
    }
}

fn failure_event(credential: &Credential<'_>, route: &Route) -> &'static str {
    match credential.source {
        Source::KeyHeader => Event::KEY_FAILURE,
        Source::Bearer if route.takes_keys && !credential.is_bearer_jwt() => Event::KEY_FAILURE,
        Source::Bearer => Event::TOKEN_FAILURE,
        Source::Cookies if credential.cookie(TOKEN_COOKIE).is_some() => Event::TOKEN_FAILURE,
        Source::Cookies => Event::SESSION_FAILURE,
    }
}

/// Why no provider wanted the credential. Cookies that mean nothing here are no credential at all.
fn unclaimed(credential: &Credential<'_>, route: &Route) -> Result<(), Denial> {
    let providers = || route.providers.iter().map(|one| &one.provider);
    let token = match (credential.source, presented_token(credential)) {
        (Source::Cookies, Some((token, _)))
            if providers().any(|it| it.reads_cookie(TOKEN_COOKIE)) =>
        {
            token
        }
        (Source::Cookies, _) => return Ok(()),
        (Source::Bearer, Some((token, _))) if !token.starts_with("dw_") => token,
        _ => return Err(Denial::InvalidApiKey(KeyFault::NotTaken)),
    };
    let token = Token::parse(token)?;
    let issuer = token.text("iss").map_or("missing".into(), quoted);
    let expected: Vec<String> = providers().flat_map(|provider| provider.issuers()).collect();
    Err(Denial::InvalidToken(match route.takes_only_keys() {
        true => "the route takes only API keys".into(),
        false => format!("the issuer is {issuer}; expected one of {expected:?}").into(),
    }))
}
