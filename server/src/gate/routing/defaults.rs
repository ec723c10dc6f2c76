//! The routes that apply when the settings list none.

use crate::config::{Builtin, McpSettings, Pattern, RouteSettings, Settings};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Mode {
    /// An unlisted path needs any valid credential.
    Library,
    /// An unlisted path is refused.
    Gateway,
}

/// The configured routes, or the default ones if there are none.
pub(crate) fn routes_with_defaults(settings: &Settings, mode: Mode) -> Vec<RouteSettings> {
    let mut routes = settings.routes.clone();
    if routes.is_empty() {
        let at = |path: &str| path.parse::<Pattern>().ok().map(RouteSettings::new);
        let builtin =
            |path, builtin| at(path).map(|it| RouteSettings { builtin: Some(builtin), ..it });
        let mcp = |stem: &str| {
            let route = at(&format!("{}/*", stem.trim_end_matches('/')))?;
            Some(RouteSettings { mcp: Some(McpSettings::default()), ..route })
        };
        let resource = settings.mcp_resource_url.as_ref().map(|url| url.path());
        let defaults = match (mode, &settings.upstream) {
            (Mode::Library, _) => [resource.and_then(mcp), None],
            (Mode::Gateway, Some(_)) => {
                [mcp(resource.filter(|path| *path != "/").unwrap_or("/mcp")), at("/*")]
            }
            (Mode::Gateway, None) => {
                [builtin("/api/me", Builtin::Whoami), builtin("/ws", Builtin::Echo)]
            }
        };
        routes.extend(defaults.into_iter().flatten());
    }
    for route in routes.iter_mut().filter(|route| route.builtin.is_none()) {
        route.upstream = route.upstream.take().or_else(|| settings.upstream.clone());
        route.preserve_host.get_or_insert(settings.preserve_host);
    }
    routes
}
