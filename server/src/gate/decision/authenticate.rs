//! Asking a route's providers, in order, who a credential belongs to.

use std::sync::Arc;

use super::{context::DecisionContext, credential};
use crate::{
    audit::Event,
    domain::{ApiKey, Denial, KeyError, Principal, text::quoted},
    gate::{AuthRequest, Policy, Route, routing::route::Authenticator},
    providers::{
        AuthResult, Credential, Source,
        kinds::{dev, jwt::Token},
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
        // On an optional route, a cookie that has ended is absent, so another may still count.
        let is_optional_cookie = route.settings.optional && credential.source == Source::Cookies;
        if is_optional_cookie && checked.as_ref().is_err_and(Denial::has_ended) {
            closest.get_or_insert((authenticator, checked));
            continue;
        }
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
        None => Err(credential::missing(request, route)),
    }
}

fn failure_event(credential: &Credential<'_>, route: &Route) -> &'static str {
    match credential.source {
        Source::KeyHeader => Event::KEY_FAILURE,
        Source::Bearer if route.takes_keys && !credential.is_bearer_jwt() => Event::KEY_FAILURE,
        Source::Bearer => Event::TOKEN_FAILURE,
        Source::Cookies if token_cookie(credential, route).is_some() => Event::TOKEN_FAILURE,
        Source::Cookies => Event::SESSION_FAILURE,
    }
}

/// Returns the denial for a credential that no provider recognised. Unknown cookies are not an
/// error, because they are not a credential.
fn check_unclaimed(credential: &Credential<'_>, route: &Route) -> Result<(), Denial> {
    let providers = || route.providers.iter().map(|one| &one.provider);
    let token = match credential.source {
        Source::Cookies => match token_cookie(credential, route) {
            Some(token) => token,
            None => return Ok(()),
        },
        Source::Bearer if !credential.expose().starts_with(ApiKey::PREFIX) => credential.expose(),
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

/// The value of a cookie from which one of the route's providers reads a JWT.
fn token_cookie<'c>(credential: &'c Credential<'_>, route: &Route) -> Option<&'c str> {
    route.providers.iter().find_map(|one| credential.cookie(one.provider.token_cookie()?))
}
