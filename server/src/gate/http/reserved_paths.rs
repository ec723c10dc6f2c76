//! The paths that Doorward answers itself. Each is reserved only while its feature is configured,
//! so that a backend's own `/auth/login` stays reachable.

use std::sync::Arc;

pub(crate) use crate::gate::routing::mcp::MCP_METADATA;
use crate::{
    config::{API_KEY, Auth},
    gate::{Policy, Route},
};

pub(crate) const CALLBACK: &str = "/auth/callback";
pub(crate) const FORWARD_AUTH: &str = "/auth/check";
/// Names the resource that `Gate::routes` mounts, so that the middleware can tell it is mounted.
pub(crate) const RESOURCE_NAME: &str = "doorward";

/// The built-in endpoints, grouped by what protects them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Endpoint {
    /// Probes, discovery documents, and the start of a sign-in.
    Open,
    /// Callbacks, webhooks and forward auth, which check a state, a signature or the peer.
    ChecksItself,
    Me,
    ConnectAccount,
    AccountToken,
    AdminApi,
    Dashboard,
    Metrics,
}

impl Endpoint {
    /// The rules for an endpoint that takes callers' credentials. No setting can loosen them.
    pub(crate) fn route(self, policy: &Policy) -> Option<Arc<Route>> {
        let keys = || Auth::Only(vec![API_KEY.into()]);
        match self {
            Self::Me => Some(policy.builtin_route(Auth::All, &[])),
            Self::ConnectAccount => Some(policy.builtin_route(keys(), &[])),
            Self::AccountToken => Some(policy.builtin_route(keys(), &["connections:read"])),
            _ => None,
        }
    }
}

/// `None` if the path is left to the routes.
pub(crate) fn endpoint(policy: &Policy, path: &str) -> Option<Endpoint> {
    let routes = || policy.routes.listed().iter();
    let (endpoint, is_configured) = match path {
        "/health" | "/ready" => (Endpoint::Open, true),
        "/auth/me" => (Endpoint::Me, true),
        "/auth/jwks.json" => (Endpoint::Open, routes().any(|it| it.settings.identity_token)),
        "/metrics" => (Endpoint::Metrics, !policy.has_admin_listener),
        _ if is_under(path, "/admin/api") => (Endpoint::AdminApi, !policy.has_admin_listener),
        _ if is_under(path, "/admin") => (Endpoint::Dashboard, !policy.has_admin_listener),
        _ if is_under(path, FORWARD_AUTH) => {
            (Endpoint::ChecksItself, policy.settings.forward_auth.is_some())
        }
        _ if is_under(path, MCP_METADATA) => (Endpoint::Open, routes().any(|it| it.mcp.is_some())),
        "/auth/login" | "/auth/logout" => {
            (Endpoint::Open, policy.providers.iter().any(|one| one.provider.signs_in()))
        }
        _ if is_callback(policy, path) || is_webhook(policy, path) => {
            (Endpoint::ChecksItself, true)
        }
        _ => return account_endpoint(policy, path),
    };
    is_configured.then_some(endpoint)
}

/// Whether providers redirect browsers to this path after sign-in: `/auth/callback`, or the path of
/// a configured `redirect_uri`.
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

fn account_endpoint(policy: &Policy, path: &str) -> Option<Endpoint> {
    let (platform, step) = path.strip_prefix("/auth/")?.split_once('/')?;
    let endpoint = match step {
        "start" => Endpoint::ConnectAccount,
        "callback" => Endpoint::ChecksItself,
        "token" => Endpoint::AccountToken,
        _ => return None,
    };
    policy.settings.platforms.contains_key(platform).then_some(endpoint)
}

/// CORS settings do not apply here. No other origin may read the dashboard, every origin may read
/// the MCP metadata, and a forward-auth call gets the CORS headers of the request it describes.
pub(super) fn skips_cors(path: &str) -> bool {
    is_admin(path) || is_under(path, MCP_METADATA) || is_under(path, FORWARD_AUTH)
}

fn is_admin(path: &str) -> bool {
    path == "/metrics" || is_under(path, "/admin")
}

fn is_under(path: &str, root: &str) -> bool {
    path.strip_prefix(root).is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
}
