//! The paths that Doorward answers itself. Each is claimed only while its feature is configured,
//! so that a backend's own `/auth/login` stays reachable.

use super::Policy;

pub(crate) const MCP_METADATA: &str = "/.well-known/oauth-protected-resource";
pub(crate) const FORWARD_AUTH: &str = "/auth/check";
/// The name by which the middleware sees that the router will take a path to Doorward's handlers.
pub(crate) const RESOURCE_NAME: &str = "doorward";

/// In a request's extensions: the middleware let it by for one of Doorward's own handlers.
pub(crate) struct OwnRequest;

pub(crate) fn contains(policy: &Policy, path: &str) -> bool {
    let routes = || policy.routes.listed().iter();
    match path {
        "/health" | "/ready" | "/auth/me" => true,
        "/auth/jwks.json" => routes().any(|route| route.settings.identity_token),
        _ if is_admin(path) => !policy.admin_is_apart,
        _ if is_under(path, FORWARD_AUTH) => policy.settings.forward_auth.is_some(),
        _ if is_under(path, MCP_METADATA) => routes().any(|route| route.mcp.is_some()),
        _ => false,
    }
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
