//! Asking a route's providers, in order, who a credential belongs to.

use std::sync::Arc;

use super::context::DecisionContext;
use crate::{
    audit::Event,
    domain::{Denial, KeyError, Principal, text::quoted},
    gate::{AuthRequest, Policy, Route, routing::route::Authenticator},
    providers::{
        AuthResult, Credential, Source,
        kinds::{
            dev,
            jwt::{TOKEN_COOKIE, Token, presented_token},
        },
    },
};

type Checked = Result<Arc<Principal>, Denial>;

/// `None` for an anonymous caller on an optional route.
pub(super) async fn authenticate<'p>(
    policy: &Policy,
    request: &AuthRequest<'_>,
    route: &'p Route,
    credential: Option<&Credential<'_>>,
    context: &mut DecisionContext<'p>,
) -> Result<Option<Arc<Principal>>, Denial> {
    if let Some(credential) = credential {
        if let Some((authenticator, principal)) = find_cached(request, route, credential) {
            context.authenticator = Some(authenticator);
            return Ok(Some(principal));
        }
        context.failure_event = Some(failure_event(credential, route));
        if let Some(checked) = ask_providers(route, credential, context).await {
            return checked.map(Some);
        }
        check_unclaimed(credential, route)?;
        context.failure_event = None;
    }
    without_credential(policy, request, route)
}

fn find_cached<'p>(
    request: &AuthRequest<'_>,
    route: &'p Route,
    credential: &Credential<'_>,
) -> Option<(&'p Authenticator, Arc<Principal>)> {
    // Skip the caches if two providers could both accept the credential. The order of the providers
    // must decide between them, not which one has it cached.
    if credential.source == Source::Cookies || route.shares_issuers {
        return None;
    }
    let mut providers = route.providers.iter();
    providers.find_map(|one| Some((&**one, one.provider.cached(credential, request.now)?)))
}

/// `None` if no provider recognises the credential as its kind.
///
/// The first provider that does decides, unless several share an issuer. Then a token goes to the
/// one whose key and audience both match, or else to the one that came closest.
async fn ask_providers<'p>(
    route: &'p Route,
    credential: &Credential<'_>,
    context: &mut DecisionContext<'p>,
) -> Option<Checked> {
    let mut closest: Option<(&Authenticator, Checked)> = None;
    for authenticator in &route.providers {
        context.authenticator = Some(authenticator);
        let checked = match authenticator.provider.authenticate(credential).await {
            AuthResult::NotMine => continue,
            AuthResult::Accepted(principal) => Ok(principal),
            AuthResult::Rejected(denial) | AuthResult::Unavailable(denial) => Err(denial),
        };
        if !route.shares_issuers || is_final(&checked) {
            return Some(checked);
        }
        // A good signature with the wrong audience is closer than any rejection.
        let is_closer = match &closest {
            Some((_, earlier)) => earlier.is_err() && checked.is_ok(),
            None => true,
        };
        if is_closer {
            closest = Some((authenticator, checked));
        }
    }
    let (authenticator, checked) = closest.unzip();
    context.authenticator = authenticator;
    checked
}

/// Whether no other provider with the same issuer could give a better result.
fn is_final(checked: &Checked) -> bool {
    match checked {
        Ok(principal) => principal.audience.as_ref().is_none_or(|it| it.mismatch.is_none()),
        Err(denial) => matches!(denial, Denial::InvalidApiKey(_)),
    }
}

fn without_credential(
    policy: &Policy,
    request: &AuthRequest<'_>,
    route: &Route,
) -> Result<Option<Arc<Principal>>, Denial> {
    let as_dev_user = || dev::authenticate(request.peer, request.host, request.headers);
    match policy.settings.dev.then(as_dev_user) {
        Some(Ok(user)) => Ok(Some(user)),
        _ if route.settings.optional => Ok(None),
        Some(Err(denial)) => Err(denial),
        // An MCP client starts discovery by sending no credential.
        None => Err(Denial::MissingCredential {
            is_failed_attempt: route.takes_only_keys() && route.mcp.is_none(),
        }),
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

/// Returns the denial for a credential that no provider recognised. Unknown cookies are not an
/// error, because they are not a credential.
fn check_unclaimed(credential: &Credential<'_>, route: &Route) -> Result<(), Denial> {
    let providers = || route.providers.iter().map(|one| &one.provider);
    let token = match (credential.source, presented_token(credential)) {
        (Source::Cookies, Some((token, _)))
            if providers().any(|it| it.reads_cookie(TOKEN_COOKIE)) =>
        {
            token
        }
        (Source::Cookies, _) => return Ok(()),
        (Source::Bearer, Some((token, _))) if !token.starts_with("dw_") => token,
        _ => return Err(Denial::InvalidApiKey(KeyError::NotAccepted)),
    };
    let token = Token::parse(token)?;
    let issuer = token.text("iss").map_or("missing".into(), quoted);
    let expected: Vec<String> = providers().flat_map(|provider| provider.issuers()).collect();
    Err(Denial::InvalidToken(match route.takes_only_keys() {
        true => "the route takes only API keys".into(),
        false => format!("the issuer is {issuer}; expected one of {expected:?}").into(),
    }))
}
