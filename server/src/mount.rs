//! Mounting Doorward's own endpoints in an app.

use actix_web::{
    guard::{self, GuardContext},
    web,
};

use crate::{
    admin,
    gate::{
        Allowed, Gate,
        own_paths::{self, OwnRequest},
    },
    gateway, login,
};

impl Gate {
    /// Doorward's own endpoints, for `App::configure`: the dashboard and admin API under `/admin`,
    /// `/metrics`, `/health`, `/ready`, sign-in under `/auth`, and MCP discovery.
    ///
    /// Each has its own protection. Routes that the app registers earlier take precedence, and
    /// stay behind the middleware. Mount these on the `App` itself, not in a scope with a guard.
    pub fn routes(&self) -> impl FnOnce(&mut web::ServiceConfig) + use<> {
        let gate = self.clone();
        move |config| {
            let claims = gate.clone();
            // The middleware's word is final, so that a reload cannot come between it and this.
            let is_own = guard::fn_guard(move |context: &GuardContext<'_>| {
                let mut data = context.req_data_mut();
                !data.contains::<Allowed>()
                    && (data.remove::<OwnRequest>().is_some()
                        || own_paths::contains(&claims.policy(), context.head().uri.path()))
            });
            // Never served: it is what the middleware finds when it asks where a path would go.
            let signpost = web::resource("/{path:.*}")
                .name(own_paths::RESOURCE_NAME)
                .guard(guard::fn_guard(|_| false));
            config.service(
                web::scope("")
                    .guard(is_own)
                    .app_data(web::ThinData(gate.clone()))
                    .service(signpost)
                    .configure(gateway::configure)
                    .configure(|config| login::configure(config, &gate))
                    .configure(|config| admin::configure(config, &gate))
                    .default_service(web::to(async || gateway::not_found())),
            );
        }
    }
}
