//! The state of the cluster, and the routes and providers that this node runs with.

use std::sync::Arc;

use actix_web::http::Method;
use doorward_api::{ProviderStatus, RouteSummary, Status, UpstreamStatus};

use crate::{
    admin::{Admin, Result},
    config::{Builtin, RouteSettings, Settings},
    gate::Route,
    providers::API_KEY,
    store::tables::nodes,
};

impl Admin {
    pub(crate) async fn status(&self) -> Result<Status> {
        Ok(Status {
            nodes: self.read(|conn| Ok(nodes::list(conn)?)).await?,
            chain: self.chain_status().await?,
            readiness: self.services.gate.readiness(),
            providers: self.providers(),
            routes: self.routes(),
        })
    }

    pub(crate) fn providers(&self) -> Vec<ProviderStatus> {
        let policy = self.services.gate.policy();
        let providers = policy.providers.iter().map(|one| &one.provider);
        providers
            .map(|provider| ProviderStatus {
                name: provider.name().to_string(),
                kind: policy
                    .settings
                    .providers
                    .get(&**provider.name())
                    .map_or(API_KEY, |it| it.kind())
                    .to_owned(),
                issuers: provider.issuers(),
                signs_in: provider.signs_in(),
                fault: provider.fault(),
            })
            .collect()
    }

    /// In the order in which they are tried.
    pub(crate) fn routes(&self) -> Vec<RouteSummary> {
        let policy = self.services.gate.policy();
        let with_health = |route: &Arc<Route>| {
            let mut summary = route_summary(&route.settings, &policy.settings);
            for (status, upstream) in summary.upstreams.iter_mut().zip(&route.upstreams) {
                status.error = upstream.error();
            }
            summary
        };
        policy.routes.listed().iter().map(with_health).collect()
    }

    /// A URL that responds to any valid key with its identity. `host` is the `Host` by which the
    /// admin reached this node.
    pub(crate) fn whoami_url(&self, host: Option<&str>) -> String {
        let policy = self.services.gate.policy();
        let settings = &policy.settings;
        let whoami = policy.routes.listed().iter().find(|route| {
            let rules = &route.settings;
            let is_open =
                rules.scopes.is_empty() && rules.roles.is_empty() && rules.owner.is_none();
            rules.builtin == Some(Builtin::Whoami)
                && rules.takes(&Method::GET)
                && route.takes_keys
                && is_open
                && rules.hosts.is_empty()
        });
        let me = format!("{}/auth/me", settings.base_path.0);
        let path = whoami.map_or(me.as_str(), |route| route.settings.path.stem());
        if let Some(url) = &settings.public_url {
            return format!("{}{path}", url.base());
        }
        let host = host.filter(|_| !policy.has_admin_listener);
        let scheme = if settings.is_https() { "https" } else { "http" };
        format!("{scheme}://{}{path}", host.unwrap_or(settings.listen()))
    }
}

pub(crate) fn route_summary(route: &RouteSettings, settings: &Settings) -> RouteSummary {
    let addresses = || route.upstreams().iter().map(|address| address.as_str().to_owned());
    RouteSummary {
        hosts: route.hosts.iter().map(ToString::to_string).collect(),
        path: route.path.to_string(),
        methods: route.methods.iter().map(ToString::to_string).collect(),
        auth: route.providers(settings).into_iter().map(String::from).collect(),
        optional: route.optional,
        scopes: route.scopes.clone(),
        roles: route.roles.clone(),
        owner: route.owner.clone(),
        upstream: addresses().next(),
        upstreams: addresses().map(|address| UpstreamStatus { address, error: None }).collect(),
        builtin: route.builtin.map(|builtin| match builtin {
            Builtin::Whoami => "whoami".to_owned(),
            Builtin::Echo => "echo".to_owned(),
        }),
        mcp_tools: route.mcp.as_ref().map(|mcp| mcp.tools.clone()),
    }
}
