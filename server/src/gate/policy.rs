//! Everything that is built from the settings. A reload swaps it whole.

use std::{collections::HashMap, net::IpAddr, sync::Arc};

use super::{
    Metrics, Route,
    routing::{routes, routes::RouteTable},
    telemetry::metrics::ProviderMeter,
};
use crate::{
    accounts::Platform,
    config::{Auth, Pattern, RouteSettings, Settings},
    domain::Error,
    providers,
    providers::{API_KEY, Context, Provider},
};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Mode {
    /// An unlisted path needs any valid credential.
    Library,
    /// An unlisted path is refused.
    Gateway,
}

pub(crate) struct Policy {
    pub settings: Arc<Settings>,
    pub mode: Mode,
    /// API keys first, then the configured providers by name.
    pub providers: Vec<Arc<Authenticator>>,
    pub platforms: HashMap<String, Arc<Platform>>,
    pub routes: RouteTable,
    /// Where `/admin` and `/metrics` are served is fixed at the start.
    pub admin_is_apart: bool,
}

/// A provider with its metrics, looked up once.
pub(crate) struct Authenticator {
    pub provider: Arc<dyn Provider>,
    pub(super) meter: ProviderMeter,
}

impl Policy {
    /// A provider whose settings are as in `old` is carried over, with its keys and caches.
    pub(super) fn build(
        settings: Arc<Settings>,
        mode: Mode,
        context: &Context<'_>,
        metrics: &Metrics,
        old: Option<&Self>,
    ) -> Result<Self, Error> {
        let metered = |provider: Arc<dyn Provider>| {
            Arc::new(Authenticator { meter: metrics.provider(provider.name()), provider })
        };
        let unchanged = |name: &str| {
            let old =
                old.filter(|old| old.settings.providers.get(name) == settings.providers.get(name))?;
            old.provider(name).cloned()
        };
        let mut all =
            vec![unchanged(API_KEY).unwrap_or_else(|| metered(providers::api_keys(context)))];
        for (name, own) in &settings.providers {
            all.push(match unchanged(name) {
                Some(kept) => kept,
                None => metered(providers::build(name, own, context)?),
            });
        }

        let mut platforms = HashMap::new();
        for (name, own) in &settings.platforms {
            let kept = old.and_then(|old| old.platforms.get(name));
            let platform = match kept.filter(|kept| kept.settings == *own) {
                Some(kept) => kept.clone(),
                None => Arc::new(Platform::new(name, own, context)?),
            };
            platforms.insert(name.clone(), platform);
        }

        let route = |own| Arc::new(Route::new(own, &settings, &all));
        let listed = routes::with_defaults(&settings, mode).into_iter().map(route).collect();
        let unlisted =
            (mode == Mode::Library).then(|| route(RouteSettings::new(Pattern::everything())));
        let is_apart = mode == Mode::Gateway && settings.admin.listen.is_some();
        Ok(Self {
            routes: RouteTable::new(listed, unlisted),
            admin_is_apart: old.map_or(is_apart, |old| old.admin_is_apart),
            providers: all,
            platforms,
            settings,
            mode,
        })
    }

    pub(crate) fn provider(&self, name: &str) -> Option<&Arc<Authenticator>> {
        self.providers.iter().find(|one| &**one.provider.name() == name)
    }

    /// A route for one of Doorward's own paths, which no configured route can loosen.
    pub(crate) fn builtin_route(&self, auth: Auth, scopes: &[&str]) -> Arc<Route> {
        let scopes = scopes.iter().map(|scope| (*scope).to_owned()).collect();
        let own = RouteSettings { auth, scopes, ..RouteSettings::new(Pattern::everything()) };
        Arc::new(Route::new(own, &self.settings, &self.providers))
    }

    pub(crate) fn is_trusted_proxy(&self, address: IpAddr) -> bool {
        self.settings.trusted_proxies.iter().any(|range| range.contains(&address))
    }
}
