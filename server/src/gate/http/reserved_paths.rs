//! The paths that Doorward answers itself. Each is reserved only while its feature is configured,
//! so that a backend's own `/auth/login` stays reachable.

use crate::config::{RouteSettings, Settings};
pub(crate) use crate::gate::routing::mcp::MCP_METADATA;

pub(crate) const CALLBACK: &str = "/auth/callback";
pub(crate) const FORWARD_AUTH: &str = "/auth/check";
/// Names the resource that `Gate::routes` mounts, so that the middleware can tell it is mounted.
pub(crate) const RESOURCE_NAME: &str = "doorward";

/// The built-in endpoints, grouped by what protects them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Endpoint {
    /// Probes, the key set, and the start and end of a browser session.
    Open,
    McpMetadata,
    SignInCallback,
    /// Webhooks and accounts' callbacks, which check a signature or a state.
    ChecksItself,
    ForwardAuth,
    Me,
    ConnectAccount,
    AccountToken,
    AdminApi,
    Dashboard,
    Metrics,
}

pub(crate) struct ReservedPaths(Vec<ReservedPath>);

pub(crate) struct ReservedPath {
    pub path: String,
    pub endpoint: Endpoint,
    /// The setting that moves it.
    pub moved_by: Option<&'static str>,
}

impl Endpoint {
    /// CORS settings do not apply to these. No other origin may read the dashboard, every origin may
    /// read the MCP metadata, and a forward-auth call gets the headers of the request it describes.
    pub(super) fn skips_cors(self) -> bool {
        self.has_subpaths() || self == Self::Metrics
    }

    /// Whether all paths below its own belong to it too.
    pub(crate) fn has_subpaths(self) -> bool {
        matches!(self, Self::AdminApi | Self::Dashboard | Self::McpMetadata | Self::ForwardAuth)
    }
}

impl ReservedPaths {
    /// `base_path` and `has_admin_listener` are those in force, which a reload cannot change.
    pub(crate) fn new(
        settings: &Settings,
        routes: &[RouteSettings],
        base_path: &str,
        has_admin_listener: bool,
    ) -> Self {
        let mut all = Vec::new();
        let mut reserve = |path: &str, endpoint, moved_by| {
            let prefix = if moved_by == Some("base_path") { base_path } else { "" };
            all.push(ReservedPath { path: format!("{prefix}{path}"), endpoint, moved_by });
        };
        let (by_base, by_admin) = (Some("base_path"), Some("admin.listen"));

        reserve("/health", Endpoint::Open, by_base);
        reserve("/ready", Endpoint::Open, by_base);
        reserve("/auth/me", Endpoint::Me, by_base);
        if !has_admin_listener {
            reserve("/metrics", Endpoint::Metrics, by_admin);
            reserve("/admin/api", Endpoint::AdminApi, by_admin);
            reserve("/admin", Endpoint::Dashboard, by_admin);
        }
        if routes.iter().any(|route| route.identity_token) {
            reserve("/auth/jwks.json", Endpoint::Open, by_base);
        }
        if routes.iter().any(|route| route.mcp.is_some()) {
            reserve(MCP_METADATA, Endpoint::McpMetadata, None);
        }
        if settings.forward_auth.is_some() {
            reserve(FORWARD_AUTH, Endpoint::ForwardAuth, by_base);
        }
        let sign_ins: Vec<_> = settings.providers.values().filter_map(|it| it.sign_in()).collect();
        if !sign_ins.is_empty() {
            reserve("/auth/login", Endpoint::Open, by_base);
            reserve("/auth/logout", Endpoint::Open, by_base);
            reserve(CALLBACK, Endpoint::SignInCallback, by_base);
        }
        for url in sign_ins.iter().filter_map(|sign_in| sign_in.redirect_uri.as_ref()) {
            reserve(url.path(), Endpoint::SignInCallback, Some("redirect_uri"));
        }
        for (name, _) in settings.providers.iter().filter(|(_, it)| it.has_webhook()) {
            reserve(&format!("/auth/webhooks/{name}"), Endpoint::ChecksItself, by_base);
        }
        for name in settings.platforms.keys() {
            reserve(&format!("/auth/{name}/start"), Endpoint::ConnectAccount, by_base);
            reserve(&format!("/auth/{name}/callback"), Endpoint::ChecksItself, by_base);
            reserve(&format!("/auth/{name}/token"), Endpoint::AccountToken, by_base);
        }
        Self(all)
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &ReservedPath> {
        self.0.iter()
    }

    /// `None` if the path is left to the routes.
    pub(crate) fn endpoint(&self, path: &str) -> Option<Endpoint> {
        self.iter().find(|reserved| reserved.covers(path)).map(|reserved| reserved.endpoint)
    }
}

impl ReservedPath {
    pub(crate) fn covers(&self, path: &str) -> bool {
        path.strip_prefix(&self.path).is_some_and(|rest| {
            rest.is_empty() || (self.endpoint.has_subpaths() && rest.starts_with('/'))
        })
    }
}
