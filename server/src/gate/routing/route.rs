//! One route: its settings, with the providers that it accepts.

use std::{borrow::Cow, collections::HashSet, sync::Arc};

use actix_web::http::Method;

use super::{mcp::McpRoute, path::Reading, upstream::Upstream};
use crate::{
    config::{Auth, RouteSettings, Segment, Settings},
    gate::telemetry::meters::ProviderMeter,
    providers::{API_KEY, Provider},
};

pub(crate) struct Route {
    pub settings: RouteSettings,
    /// Empty on a public route.
    pub providers: Vec<Arc<Authenticator>>,
    /// Empty unless the route is proxied.
    pub upstreams: Vec<Arc<Upstream>>,
    pub mcp: Option<McpRoute>,
    pub takes_keys: bool,
    /// Whether a token could be claimed by more than one of its providers.
    pub(crate) shares_issuers: bool,
}

/// A provider with its metrics, so that a request need not look them up.
pub(crate) struct Authenticator {
    pub provider: Arc<dyn Provider>,
    pub meter: ProviderMeter,
}

impl Route {
    pub(crate) fn new(
        route_settings: RouteSettings,
        settings: &Settings,
        all: &[Arc<Authenticator>],
    ) -> Self {
        let named = |name: &String| all.iter().find(|one| **one.provider.name() == **name).cloned();
        let providers: Vec<_> = match &route_settings.auth {
            Auth::All => all.to_vec(),
            Auth::Public => Vec::new(),
            Auth::Only(names) => names.iter().filter_map(named).collect(),
        };
        let mut issuers = providers.iter().flat_map(|one| {
            let kind = settings.providers.get(&**one.provider.name()).map(|it| it.kind());
            let named: HashSet<String> = one.provider.issuers().into_iter().collect();
            // A `jwt` provider without issuers accepts tokens that have no issuer.
            let unnamed = (named.is_empty() && kind == Some("jwt")).then(String::new);
            named.into_iter().chain(unnamed)
        });
        let mut seen = HashSet::new();
        let shares_issuers = issuers.any(|issuer| !seen.insert(issuer));
        Self {
            shares_issuers,
            upstreams: Vec::new(),
            takes_keys: providers.iter().any(|one| &**one.provider.name() == API_KEY),
            mcp: McpRoute::new(
                &route_settings,
                settings,
                providers.iter().map(|one| &*one.provider),
            ),
            settings: route_settings,
            providers,
        }
    }

    pub(crate) fn pattern(&self) -> &str {
        self.settings.path.as_str()
    }

    pub(crate) fn is_public(&self) -> bool {
        self.settings.auth == Auth::Public
    }

    pub(crate) fn takes_only_keys(&self) -> bool {
        self.takes_keys && self.providers.len() == 1
    }

    pub(crate) fn allows_anonymous(&self) -> bool {
        self.is_public() || self.settings.optional
    }

    /// The segment of the path that must name the caller, if the route has an `owner`.
    pub(crate) fn owner_in<'p>(&self, reading: &Reading<'p>) -> Option<Cow<'p, [u8]>> {
        reading.segments().nth(self.settings.path.position(self.settings.owner.as_deref()?)?)
    }

    /// Whether both routes send requests to the same place. An MCP route never does, since its
    /// requests must also be inspected.
    pub(super) fn has_same_target(&self, other: &Self) -> bool {
        self.settings.upstream == other.settings.upstream
            && self.settings.builtin == other.settings.builtin
            && self.mcp.is_none()
            && other.mcp.is_none()
    }

    pub(super) fn matches(&self, method: &Method, reading: &Reading<'_>) -> bool {
        let pattern = &self.settings.path;
        let mut segments = reading.segments();
        let fits = |part: &Segment| {
            segments.next().is_some_and(|segment| match part {
                Segment::Literal(text) if reading.ignores_case => {
                    text.eq_ignore_ascii_case(&segment)
                }
                Segment::Literal(text) => **text == *segment,
                Segment::Parameter(_) => !segment.is_empty(),
            })
        };
        pattern.segments.iter().all(fits)
            && (pattern.open || segments.next().is_none())
            && self.settings.takes(method)
    }
}
