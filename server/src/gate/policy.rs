//! Everything that is built from the settings. A reload swaps it as a whole.

use std::{collections::HashMap, net::IpAddr, sync::Arc};

use super::{
    Metrics, Mode, Route,
    routing::{defaults, route::Authenticator, table::RouteTable},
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

        let route = |config| Arc::new(Route::new(config, &settings, &all));
        let listed =
            defaults::routes_with_defaults(&settings, mode).into_iter().map(route).collect();
        let unlisted =
            (mode == Mode::Library).then(|| route(RouteSettings::new(Pattern::everything())));
        let has_listener = mode == Mode::Gateway && settings.admin.listen.is_some();
        Ok(Self {
            routes: RouteTable::new(listed, unlisted),
            has_admin_listener: old.map_or(has_listener, |old| old.has_admin_listener),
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
        let config = RouteSettings { auth, scopes, ..RouteSettings::new(Pattern::everything()) };
        Arc::new(Route::new(config, &self.settings, &self.providers))
    }

    pub(crate) fn is_trusted_proxy(&self, address: IpAddr) -> bool {
        self.settings.trusted_proxies.iter().any(|range| range.contains(&address))
    }
}
