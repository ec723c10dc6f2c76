//! The settings of an MCP route: its resource URL, discovery document and tool rules.

use std::{collections::BTreeMap, sync::Arc};

use serde_json::{Value, json};

use crate::{
    config::{HostPattern, RouteSettings, Settings},
    domain::text::fold_name,
    providers::Provider,
};

pub(crate) const MCP_METADATA: &str = "/.well-known/oauth-protected-resource";

pub(crate) struct McpRoute {
    /// What tokens must be issued for. It comes from the settings and never from `Host`, which
    /// a caller could set to match a token that was meant for another server.
    pub resource: String,
    pub metadata_url: String,
    other_audiences: Vec<String>,
    authorization_servers: Vec<String>,
    scopes: Vec<String>,
    pub tools: Arc<ToolRules>,
}

/// The scopes that each tool needs.
pub(crate) struct ToolRules(BTreeMap<String, Vec<String>>);

impl McpRoute {
    pub(super) fn new<'p>(
        route: &RouteSettings,
        settings: &Settings,
        providers: impl Iterator<Item = &'p dyn Provider>,
    ) -> Option<Self> {
        let mcp = route.mcp.as_ref()?;
        let stem = route.path.stem().trim_end_matches('/');
        let is_only = settings.routes.iter().filter(|route| route.mcp.is_some()).count() <= 1;
        let from_env = settings
            .mcp_resource_url
            .as_ref()
            .filter(|url| is_only || url.path().trim_end_matches('/') == stem);
        let resource = match mcp.resource.as_ref().or(from_env) {
            Some(url) => url.base().to_owned(),
            None => format!("{}{stem}", public_base(route, settings)),
        };
        let path_start = resource.match_indices('/').nth(2).map_or(resource.len(), |(at, _)| at);
        let (origin, path) = resource.split_at(path_start);

        let mut authorization_servers = mcp.authorization_servers.clone();
        if authorization_servers.is_empty() {
            let named = providers.flat_map(Provider::authorization_servers);
            authorization_servers.extend(named.filter(|issuer| issuer.starts_with("http")));
        }
        Some(Self {
            metadata_url: format!("{origin}{MCP_METADATA}{path}"),
            resource,
            other_audiences: mcp.audiences.clone(),
            authorization_servers,
            scopes: route.scopes.clone(),
            tools: Arc::new(ToolRules(mcp.tools.clone())),
        })
    }

    pub(crate) fn is_audience(&self, named: &str) -> bool {
        named.strip_suffix('/').unwrap_or(named) == self.resource
            || self.other_audiences.iter().any(|other| other == named)
    }

    /// The RFC 9728 metadata. Clients request every scope that it lists, so it omits the scopes of
    /// individual tools. Clients learn those from the 403 challenge.
    pub(crate) fn metadata(&self) -> Value {
        let mut metadata =
            json!({ "resource": self.resource, "bearer_methods_supported": ["header"] });
        for (name, list) in [
            ("authorization_servers", &self.authorization_servers),
            ("scopes_supported", &self.scopes),
        ] {
            if !list.is_empty() {
                metadata[name] = json!(list);
            }
        }
        metadata
    }
}

/// The public URL or the listening address, under the route's first host name if it has its own.
fn public_base(route: &RouteSettings, settings: &Settings) -> String {
    let base = match &settings.public_url {
        Some(url) => url.base().to_owned(),
        None => {
            format!("http{}://{}", if settings.is_https() { "s" } else { "" }, settings.listen())
        }
    };
    let with_route_host = || {
        let mut url = url::Url::parse(&base).ok()?;
        if route.hosts.iter().any(|host| host.matches(url.host_str().unwrap_or_default())) {
            return None;
        }
        let name = route.hosts.iter().find_map(|host| match host {
            HostPattern::Exact(name) => Some(name),
            HostPattern::Subdomains(_) => None,
        });
        url.set_host(Some(name?)).ok()?;
        Some(url.as_str().trim_end_matches('/').to_owned())
    };
    with_route_host().unwrap_or(base)
}

impl ToolRules {
    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// A lenient server may read `Delete_All` as `delete-all`, so both need the listed scopes.
    pub(crate) fn scopes(&self, tool: &str) -> Vec<&String> {
        let own = self.0.get(tool).or_else(|| self.0.get("*"));
        let folded = fold_name(tool);
        let alike = self
            .0
            .iter()
            .filter(|(name, _)| !self.0.contains_key(tool) && fold_name(name) == folded);
        own.into_iter().chain(alike.map(|(_, scopes)| scopes)).flatten().collect()
    }
}
