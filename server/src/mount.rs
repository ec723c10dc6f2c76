//! Putting the gate, and Doorward's own endpoints, into an app.

use actix_web::{
    guard::{self, GuardContext},
    web,
};

use crate::{
    admin,
    gate::{Allowed, Gate, GateMiddleware, http::reserved_paths},
    gateway, login,
};

impl Gate {
    /// The middleware, for `App::wrap` or `Scope::wrap`.
    ///
    /// A path that no route lists needs any valid credential. WebSockets and event streams that
    /// handlers open behind it are listed in the dashboard, and closed when access ends.
    pub fn middleware(&self) -> GateMiddleware {
        GateMiddleware::new(self.clone(), endpoints)
    }

    /// Doorward's own endpoints, for `App::configure`: the dashboard and admin API under `/admin`,
    /// `/metrics`, `/health`, `/ready`, sign-in under `/auth`, and MCP discovery.
    ///
    /// Each has its own protection. Routes that the app registers earlier take precedence, and
    /// stay behind the middleware.
    pub fn routes(&self) -> impl FnOnce(&mut web::ServiceConfig) + use<> {
        let gate = self.clone();
        move |config| {
            // A middleware that wraps the whole app answers these paths itself. This scope is for
            // apps that wrap only some of their scopes.
            let for_guard = gate.clone();
            let is_builtin = guard::fn_guard(move |context: &GuardContext<'_>| {
                !context.req_data().contains::<Allowed>()
                    && for_guard
                        .policy()
                        .reserved_paths
                        .endpoint(context.head().uri.path())
                        .is_some()
            });
            // This resource is never served. The middleware looks up its name to find out whether
            // the built-in endpoints are mounted.
            let marker = web::resource("/{path:.*}")
                .name(reserved_paths::RESOURCE_NAME)
                .guard(guard::fn_guard(|_| false));
            let scope = web::scope("").guard(is_builtin).service(marker);
            config.service(scope.configure(|config| endpoints(config, &gate)));
        }
    }
}

fn endpoints(config: &mut web::ServiceConfig, gate: &Gate) {
    config
        .app_data(web::ThinData(gate.clone()))
        .configure(|config| gateway::configure(config, gate))
        .configure(|config| login::configure(config, gate))
        .configure(|config| admin::configure(config, gate))
        .default_service(web::to(async || gateway::not_found()));
}
