//! Browser sign-in, connected accounts and providers' webhooks.

mod accounts;
mod attempts;
mod context;
mod return_to;
mod sign_in;
mod sign_out;
mod webhooks;

use actix_web::{guard, web};

use crate::gate::{Gate, http::reserved_paths::Endpoint};

/// Which of these a request can reach depends on the settings in force: see `ReservedPaths`.
pub(crate) fn configure(config: &mut web::ServiceConfig, gate: &Gate) {
    config.app_data(web::Data::new(context::LoginServices::new(gate)));
    let (gate, base) = (gate.clone(), gate.policy().base_path.clone());
    let resource = |path: &str| web::resource(format!("{base}{path}"));
    let is_callback = guard::fn_guard(move |guard| {
        let endpoint = gate.policy().reserved_paths.endpoint(guard.head().uri.path());
        endpoint == Some(Endpoint::SignInCallback)
    });
    config
        .service(resource("/auth/login").get(sign_in::login))
        .service(resource("/auth/logout").get(sign_out::logout).post(sign_out::logout))
        .service(resource("/auth/webhooks/{provider}").post(webhooks::receive))
        .service(web::resource("/{path:.*}").guard(is_callback).get(sign_in::callback))
        .configure(|config| accounts::configure(config, &base));
}
