//! The state of the cluster, and the routes and providers that this node runs with.

use std::collections::BTreeMap;

use serde::Serialize;
use utoipa::ToSchema;

use crate::{
    admin::{Admin, Result},
    audit::ChainStatus,
    config::{Builtin, RouteSettings, Settings},
    gate::Readiness,
    providers::API_KEY,
    store::tables::nodes::Node,
};

#[derive(Serialize, ToSchema)]
pub(crate) struct Status {
    /// Of the node that answered.
    #[serde(flatten)]
    pub readiness: Readiness,
    pub nodes: Vec<Node>,
    pub providers: Vec<ProviderStatus>,
    pub routes: Vec<RouteSummary>,
    pub chain: ChainStatus,
}

#[derive(Serialize, ToSchema)]
pub(crate) struct ProviderStatus {
    pub name: String,
    pub kind: &'static str,
    pub issuers: Vec<String>,
    pub signs_in: bool,
    /// What went wrong in this node's last call to it.
    pub fault: Option<String>,
}

#[derive(Serialize, ToSchema)]
pub(crate) struct RouteSummary {
    pub path: String,
    /// Empty means all.
    pub methods: Vec<String>,
    /// Empty means public.
    pub auth: Vec<String>,
    pub optional: bool,
    pub scopes: Vec<String>,
    pub roles: Vec<String>,
    pub owner: Option<String>,
    pub upstream: Option<String>,
    pub builtin: Option<&'static str>,
    /// On an MCP route, the scopes that each tool needs.
    pub mcp_tools: Option<BTreeMap<String, Vec<String>>>,
}

impl Admin {
    pub(crate) async fn status(&self) -> Result<Status> {
        Ok(Status {
            nodes: self.read(|conn| Ok(Node::list(conn)?)).await?,
            chain: self.chain_status().await?,
            readiness: self.gate.readiness(),
            providers: self.providers(),
            routes: self.routes(),
        })
    }

    pub(crate) fn providers(&self) -> Vec<ProviderStatus> {
        let policy = self.gate.policy();
        let providers = policy.providers.iter().map(|one| &one.provider);
        providers
            .map(|provider| ProviderStatus {
                name: provider.name().to_string(),
                kind: policy
                    .settings
                    .providers
                    .get(&**provider.name())
                    .map_or(API_KEY, |it| it.kind()),
                issuers: provider.issuers(),
                signs_in: provider.signs_in(),
                fault: provider.fault(),
            })
            .collect()
    }

    /// In the order in which they are tried.
    pub(crate) fn routes(&self) -> Vec<RouteSummary> {
        let policy = self.gate.policy();
        let routes = policy.routes.listed().iter();
        routes.map(|route| RouteSummary::of(&route.settings, &policy.settings)).collect()
    }
}

impl RouteSummary {
    pub(crate) fn of(own: &RouteSettings, settings: &Settings) -> Self {
        Self {
            path: own.path.to_string(),
            methods: own.methods.iter().map(ToString::to_string).collect(),
            auth: own.providers(settings).into_iter().map(String::from).collect(),
            optional: own.optional,
            scopes: own.scopes.clone(),
            roles: own.roles.clone(),
            owner: own.owner.clone(),
            upstream: own.upstream.as_ref().map(|url| url.base().to_owned()),
            builtin: own.builtin.map(|builtin| match builtin {
                Builtin::Whoami => "whoami",
                Builtin::Echo => "echo",
            }),
            mcp_tools: own.mcp.as_ref().map(|mcp| mcp.tools.clone()),
        }
    }
}
