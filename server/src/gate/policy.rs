//! Everything that is built from the settings. A reload swaps it as a whole.

use std::{collections::HashMap, net::IpAddr, sync::Arc};

use super::{
    Metrics, Mode, Route,
    http::reserved_paths::{Endpoint, ReservedPaths},
    routing::{defaults, route::Authenticator, table::RouteTable, upstream::Upstream},
};
use crate::{
    accounts::Platform,
    config::{Auth, Pattern, RouteSettings, Settings},
    domain::Error,
    providers,
    providers::{API_KEY, Context, Provider},
};

pub(crate) struct Policy {
    pub settings: Arc<Settings>,
    pub mode: Mode,
    /// API keys first, then the configured providers by name.
    pub providers: Vec<Arc<Authenticator>>,
    pub platforms: HashMap<String, Arc<Platform>>,
    pub routes: RouteTable,
    /// Whether `/admin` and `/metrics` have their own address. A reload cannot change this.
    pub has_admin_listener: bool,
    /// The `base_path` setting from start-up.
    pub base_path: String,
    pub reserved_paths: ReservedPaths,
}

impl Policy {
    /// Providers whose settings have not changed since `old` are reused, with their keys and caches.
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
        for (name, config) in &settings.providers {
            all.push(match unchanged(name) {
                Some(kept) => kept,
                None => metered(providers::build(name, config, context)?),
            });
        }

        let mut platforms = HashMap::new();
        for (name, config) in &settings.platforms {
            let kept = old.and_then(|old| old.platforms.get(name));
            let platform = match kept.filter(|kept| kept.settings == *config) {
                Some(kept) => kept.clone(),
                None => Arc::new(Platform::new(name, config, context)?),
            };
            platforms.insert(name.clone(), platform);
        }

        let has_listener = mode == Mode::Gateway && settings.admin.listen.is_some();
        let has_admin_listener = old.map_or(has_listener, |old| old.has_admin_listener);
        let base_path = old.map_or(&settings.base_path.0, |old| &old.base_path).clone();
        let listed = defaults::routes_with_defaults(&settings, mode);
        let reserved_paths = ReservedPaths::new(&settings, &listed, &base_path, has_admin_listener);

        let mut upstreams = old.map_or_else(Vec::new, Self::upstreams);
        let mut route = |config| {
            let upstreams = Upstream::of_route(&config, &mut upstreams);
            Arc::new(Route { upstreams, ..Route::new(config, &settings, &all) })
        };
        let listed = listed.into_iter().map(&mut route).collect();
        // Its upstream is that of the listed routes, so that a path may be read as either.
        let everything = RouteSettings {
            upstream: settings.upstream.clone(),
            ..RouteSettings::new(Pattern::everything())
        };
        let unlisted = (mode == Mode::Library).then(|| route(everything));
        Ok(Self {
            routes: RouteTable::new(listed, unlisted),
            has_admin_listener,
            base_path,
            reserved_paths,
            providers: all,
            platforms,
            settings,
            mode,
        })
    }

    pub(crate) fn provider(&self, name: &str) -> Option<&Arc<Authenticator>> {
        self.providers.iter().find(|one| &**one.provider.name() == name)
    }

    /// The upstreams of all routes, each once.
    fn upstreams(&self) -> Vec<Arc<Upstream>> {
        let mut all: Vec<_> =
            self.routes.listed().iter().flat_map(|route| route.upstreams.clone()).collect();
        all.sort_by_key(Arc::as_ptr);
        all.dedup_by_key(|upstream| Arc::as_ptr(upstream));
        all
    }

    /// The rules for a built-in endpoint that takes callers' credentials. No setting loosens them.
    pub(crate) fn builtin_route(&self, endpoint: Endpoint) -> Option<Arc<Route>> {
        let keys = || Auth::Only(vec![API_KEY.into()]);
        let (auth, scopes) = match endpoint {
            Endpoint::Me => (Auth::All, Vec::new()),
            Endpoint::ConnectAccount => (keys(), Vec::new()),
            Endpoint::AccountToken => (keys(), vec!["connections:read".into()]),
            _ => return None,
        };
        let config = RouteSettings { auth, scopes, ..RouteSettings::new(Pattern::everything()) };
        Some(Arc::new(Route::new(config, &self.settings, &self.providers)))
    }

    pub(crate) fn is_trusted_proxy(&self, address: IpAddr) -> bool {
        self.settings.trusted_proxies.iter().any(|range| range.contains(&address))
    }
}
