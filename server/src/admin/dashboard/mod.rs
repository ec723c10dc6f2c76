//! Mounts the dashboard's pages, controls who may see them, and implements their backend.

mod backend;
mod cookie;
mod guard;
mod https;
mod origin;
mod problem;
mod session;

use actix_web::{middleware::from_fn, web};

use crate::gate::Gate;

pub(super) fn configure(config: &mut web::ServiceConfig, gate: &Gate) {
    let pages =
        web::scope("").configure(doorward_app::configure).wrap(from_fn(guard::require_session));
    config.service(
        web::scope("/admin")
            .configure(doorward_app::configure_assets)
            .service(web::resource("/sign-in").get(session::form).post(session::sign_in))
            .service(pages)
            .wrap(session::middleware(gate))
            .wrap(from_fn(cookie::keep_only_session))
            .wrap(from_fn(guard::secure_response)),
    );
}
