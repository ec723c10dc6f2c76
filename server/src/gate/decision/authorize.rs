//! A route's rules: audience, scopes, roles and owner.

use crate::{
    config::{CredentialPlace, Settings},
    domain::{Denial, Identity},
    gate::{
        Route,
        routing::{
            path::Reading,
            table::{OtherRoute, RouteMatch},
        },
    },
    providers::kinds::dev,
};

/// Everything that a route asks of a caller who was authenticated under another route, or under
/// earlier settings.
fn check_all(
    identity: &Identity,
    place: Option<CredentialPlace>,
    route: &Route,
    owner: Option<&[u8]>,
    settings: &Settings,
) -> Result<(), Denial> {
    if route.is_public() {
        return Ok(());
    }
    if place.is_some_and(|place| !route.settings.reads(place)) {
        return Err(Denial::Forbidden("the route takes no credential from that place".into()));
    }
    check_provider(identity, route, settings)?;
    check_audience(identity, route)?;
    check_rules(identity, route, owner)
}

/// Checks the caller against every way in which a backend might read the path.
pub(super) fn check_readings(
    identity: &Identity,
    place: Option<CredentialPlace>,
    found: &RouteMatch<'_>,
    path: &str,
    settings: &Settings,
) -> Result<(), Denial> {
    let owner = found.route.owner_in(&Reading::plain(path));
    check_all(identity, place, found.route, owner.as_deref(), settings)?;
    for OtherRoute { route, owner } in &found.others {
        check_all(identity, place, route, owner.as_deref(), settings).map_err(|denial| {
            found.ambiguous(format!("{}, where {}", route.pattern(), denial.cause()))
        })?;
    }
    Ok(())
}

fn check_provider(identity: &Identity, route: &Route, settings: &Settings) -> Result<(), Denial> {
    let provider = identity.provider();
    let is_accepted = route.providers.iter().any(|one| &**one.provider.name() == provider)
        || (provider == dev::NAME && settings.dev);
    if is_accepted {
        return Ok(());
    }
    Err(Denial::Forbidden(format!("the route does not take {provider}").into()))
}

/// An MCP route accepts only tokens issued for it, whichever audiences their provider accepts.
pub(super) fn check_audience(identity: &Identity, route: &Route) -> Result<(), Denial> {
    let Some(audience) = &identity.principal.audience else { return Ok(()) };
    let mismatch = match &route.mcp {
        Some(mcp) if audience.named.iter().any(|named| mcp.is_audience(named)) => None,
        Some(mcp) => {
            Some(format!("the audience is {:?}; expected {:?}", audience.named, mcp.resource))
        }
        None => audience.mismatch.clone(),
    };
    mismatch.map_or(Ok(()), |cause| Err(Denial::InvalidToken(cause.into())))
}

/// `owner` is the segment of the path that must name the caller.
fn check_rules(identity: &Identity, route: &Route, owner: Option<&[u8]>) -> Result<(), Denial> {
    let rules = &route.settings;
    check_scopes(identity, rules.scopes.iter(), "the route")?;

    let held = &identity.principal.roles;
    if !rules.roles.is_empty() && !held.iter().any(|role| rules.roles.contains(role)) {
        let cause =
            format!("the caller's roles are {held:?}; the route needs one of {:?}", rules.roles);
        return Err(Denial::Forbidden(cause.into()));
    }

    if rules.owner.is_some() {
        // The path's owner segment must be the user's id or, for an API key, its tenant's id.
        let tenant = || identity.tenant_id().map(|id| id.to_string());
        let caller = identity.user_id().map(str::to_owned).or_else(tenant);
        if caller.zip(owner).is_none_or(|(caller, owner)| caller.as_bytes() != owner) {
            return Err(Denial::Forbidden("the path names another owner".into()));
        }
    }
    Ok(())
}

pub(crate) fn check_scopes<'s>(
    identity: &Identity,
    needed: impl Iterator<Item = &'s String> + Clone,
    by: &str,
) -> Result<(), Denial> {
    if needed.clone().all(|scope| identity.has_scope(scope)) {
        return Ok(());
    }
    let missing: Vec<_> = needed.clone().filter(|scope| !identity.has_scope(scope)).collect();
    let cause = format!("{by} needs the scopes {missing:?}, which the caller lacks").into();
    let mut all = Vec::new();
    for scope in needed {
        if !all.contains(scope) {
            all.push(scope.clone());
        }
    }
    Err(Denial::InsufficientScope { needed: all, cause })
}
