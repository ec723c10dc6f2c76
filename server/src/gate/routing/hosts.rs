//! Routes, indexed by the hosts that they name.

use std::{collections::HashMap, sync::Arc};

use super::route::Route;
use crate::config::HostPattern;

type Routes = Vec<Arc<Route>>;

#[derive(Default)]
pub(super) struct HostIndex {
    exact: HashMap<String, Routes>,
    /// By the domain after `*.`.
    subdomains: HashMap<String, Routes>,
    any: Routes,
}

impl HostIndex {
    /// Each host's routes stay in the order of `routes`.
    pub(super) fn new(routes: &[Arc<Route>]) -> Self {
        let mut index = Self::default();
        for route in routes {
            if route.settings.hosts.is_empty() {
                index.any.push(route.clone());
            }
            for pattern in &route.settings.hosts {
                let list = match pattern {
                    HostPattern::Exact(name) => index.exact.entry(name.clone()),
                    HostPattern::Subdomains(domain) => index.subdomains.entry(domain.clone()),
                };
                list.or_default().push(route.clone());
            }
        }
        index
    }

    pub(super) fn has_hosts(&self) -> bool {
        !self.exact.is_empty() || !self.subdomains.is_empty()
    }

    /// The first route that `matches` accepts: among those for exactly this host, then for its
    /// wildcards from the longest to the shortest, then for any host.
    pub(super) fn find(
        &self,
        host: Option<&str>,
        matches: impl Fn(&Route) -> bool,
    ) -> Option<&Arc<Route>> {
        let exact = host.and_then(|host| self.exact.get(host));
        let parent = |name| str::split_once(name, '.').map(|(_, parent)| parent);
        let domains = std::iter::successors(host.and_then(parent), |name| parent(name));
        let wildcards = domains.filter_map(|domain| self.subdomains.get(domain));
        exact.into_iter().chain(wildcards).chain([&self.any]).flatten().find(|it| matches(it))
    }
}
