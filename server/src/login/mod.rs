//! Browser sign-in, connected accounts and providers' webhooks.

mod accounts;
mod attempts;
mod context;
mod return_to;
mod sign_in;
mod sign_out;
mod webhooks;

use actix_web::{guard, web};

use crate::gate::{Gate, http::reserved_paths};

/// Which of these a request can reach depends on the settings in force: see [`reserved_paths`].
pub(crate) fn configure(config: &mut web::ServiceConfig, gate: &Gate) {
    config.app_data(web::Data::new(context::LoginServices::new(gate)));
    let gate = gate.clone();
    let is_callback = guard::fn_guard(move |guard| {
        reserved_paths::is_callback(&gate.policy(), guard.head().uri.path())
    });
    config
        .service(web::resource("/auth/login").get(sign_in::login))
        .service(web::resource("/auth/logout").get(sign_out::logout).post(sign_out::logout))
        .service(web::resource("/auth/webhooks/{provider}").post(webhooks::receive))
        .service(web::resource("/{path:.*}").guard(is_callback).get(sign_in::callback))
        .configure(accounts::configure);
}
