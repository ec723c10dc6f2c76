//! The state of the cluster, and the routes and providers that this node runs with.

use actix_web::http::Method;
use doorward_api::{ProviderStatus, RouteSummary, Status};

use crate::{
    admin::{Admin, Result},
    config::{Builtin, RouteSettings, Settings},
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
        let routes = policy.routes.listed().iter();
        routes.map(|route| route_summary(&route.settings, &policy.settings)).collect()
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
        });
        let path = whoami.map_or("/auth/me", |route| route.settings.path.stem());
        if let Some(url) = &settings.public_url {
            return format!("{}{path}", url.base());
        }
        let host = host.filter(|_| !policy.has_admin_listener);
        let scheme = if settings.is_https() { "https" } else { "http" };
        format!("{scheme}://{}{path}", host.unwrap_or(settings.listen()))
    }
}

pub(crate) fn route_summary(route: &RouteSettings, settings: &Settings) -> RouteSummary {
    RouteSummary {
        path: route.path.to_string(),
        methods: route.methods.iter().map(ToString::to_string).collect(),
        auth: route.providers(settings).into_iter().map(String::from).collect(),
        optional: route.optional,
        scopes: route.scopes.clone(),
        roles: route.roles.clone(),
        owner: route.owner.clone(),
        upstream: route.upstream.as_ref().map(|url| url.base().to_owned()),
        builtin: route.builtin.map(|builtin| match builtin {
            Builtin::Whoami => "whoami".to_owned(),
            Builtin::Echo => "echo".to_owned(),
        }),
        mcp_tools: route.mcp.as_ref().map(|mcp| mcp.tools.clone()),
    }
}
