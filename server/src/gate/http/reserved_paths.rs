//! The paths that Doorward answers itself. Each is claimed only while its feature is configured,
//! so that a backend's own `/auth/login` stays reachable.

use crate::gate::Policy;

pub(crate) const MCP_METADATA: &str = "/.well-known/oauth-protected-resource";
pub(crate) const CALLBACK: &str = "/auth/callback";
pub(crate) const FORWARD_AUTH: &str = "/auth/check";
/// The name by which the middleware sees that the router will take a path to Doorward's handlers.
pub(crate) const RESOURCE_NAME: &str = "doorward";

pub(crate) fn contains(policy: &Policy, path: &str) -> bool {
    let routes = || policy.routes.listed().iter();
    match path {
        "/health" | "/ready" | "/auth/me" => true,
        "/auth/jwks.json" => routes().any(|route| route.settings.identity_token),
        _ if is_admin(path) => !policy.admin_is_apart,
        _ if is_under(path, FORWARD_AUTH) => policy.settings.forward_auth.is_some(),
        _ if is_under(path, MCP_METADATA) => routes().any(|route| route.mcp.is_some()),
        "/auth/login" | "/auth/logout" => {
            policy.providers.iter().any(|one| one.provider.signs_in())
        }
        _ => is_callback(policy, path) || is_webhook(policy, path) || is_for_platform(policy, path),
    }
}

/// Where providers send a browser back to: `/auth/callback`, and a `redirect_uri` that differs.
pub(crate) fn is_callback(policy: &Policy, path: &str) -> bool {
    let mut all = policy.providers.iter().filter_map(|one| one.provider.sessions());
    all.any(|sessions| {
        let configured = sessions.settings.redirect_uri.as_ref();
        path == CALLBACK || configured.is_some_and(|url| url.path() == path)
    })
}

fn is_webhook(policy: &Policy, path: &str) -> bool {
    let named = path.strip_prefix("/auth/webhooks/").and_then(|name| policy.provider(name));
    named.is_some_and(|one| one.provider.webhook().is_some())
}

fn is_for_platform(policy: &Policy, path: &str) -> bool {
    let parts = path.strip_prefix("/auth/").and_then(|rest| rest.split_once('/'));
    parts.is_some_and(|(name, step)| {
        matches!(step, "start" | "callback" | "token")
            && policy.settings.platforms.contains_key(name)
    })
}

/// These take no part in CORS: no other origin may read the dashboard, the metadata is open to
/// all, and a check speaks for the request that it describes.
pub(super) fn skips_cors(path: &str) -> bool {
    is_admin(path) || is_under(path, MCP_METADATA) || is_under(path, FORWARD_AUTH)
}

fn is_admin(path: &str) -> bool {
    path == "/metrics" || is_under(path, "/admin")
}

fn is_under(path: &str, root: &str) -> bool {
    path.strip_prefix(root).is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
}
