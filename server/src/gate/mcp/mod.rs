//! MCP routes. They are part of the decision, because the tool to be called is in the body, and
//! because a library user's MCP server deserves the same checks as a proxied one.

mod body;
mod budget;
mod exchange;
mod message;
#[cfg(any(test, fuzzing))]
pub(crate) mod properties;
mod session;
mod summary;
mod tool_list;

use std::{collections::BTreeMap, sync::Arc};

pub(crate) use exchange::Exchange;
use serde_json::{Value, json};

use super::{http::reserved_paths::MCP_METADATA, policy::Authenticator};
use crate::config::{RouteSettings, Settings};

pub(crate) struct McpRoute {
    /// What tokens must be issued for. It comes from the settings and never from `Host`, which
    /// a caller could set to match a token that was meant for another server.
    pub resource: String,
    pub metadata_url: String,
    other_audiences: Vec<String>,
    authorization_servers: Vec<String>,
    scopes: Vec<String>,
    tools: Arc<ToolRules>,
}

/// The scopes that each tool needs.
struct ToolRules(BTreeMap<String, Vec<String>>);

impl McpRoute {
    pub(super) fn new(
        route: &RouteSettings,
        settings: &Settings,
        providers: &[Arc<Authenticator>],
    ) -> Option<Self> {
        let mcp = route.mcp.as_ref()?;
        let stem = route.path.stem().trim_end_matches('/');
        let is_only = settings.routes.iter().filter(|route| route.mcp.is_some()).count() <= 1;
        let from_env = settings
            .mcp_resource_url
            .as_ref()
            .filter(|url| is_only || url.path().trim_end_matches('/') == stem);
        let resource = match (mcp.resource.as_ref().or(from_env), &settings.public_url) {
            (Some(url), _) => url.base().to_owned(),
            (None, Some(url)) => format!("{}{stem}", url.base()),
            (None, None) => format!(
                "http{}://{}{stem}",
                if settings.is_https() { "s" } else { "" },
                settings.listen()
            ),
        };
        let path_start = resource.match_indices('/').nth(2).map_or(resource.len(), |(at, _)| at);
        let (origin, path) = resource.split_at(path_start);

        let mut authorization_servers = mcp.authorization_servers.clone();
        if authorization_servers.is_empty() {
            let named = providers.iter().flat_map(|one| one.provider.authorization_servers());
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

    pub(super) fn is_audience(&self, named: &str) -> bool {
        named.strip_suffix('/').unwrap_or(named) == self.resource
            || self.other_audiences.iter().any(|other| other == named)
    }

    /// RFC 9728. Clients ask for every scope listed, so tools' scopes are left to the 403 challenge.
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

impl ToolRules {
    fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// A name that a lenient server could take for a listed one needs that one's scopes as well.
    fn scopes(&self, tool: &str) -> Vec<&String> {
        let own = self.0.get(tool).or_else(|| self.0.get("*"));
        let folded = message::fold(tool);
        let alike = self
            .0
            .iter()
            .filter(|(name, _)| !self.0.contains_key(tool) && message::fold(name) == folded);
        own.into_iter().chain(alike.map(|(_, scopes)| scopes)).flatten().collect()
    }
}
