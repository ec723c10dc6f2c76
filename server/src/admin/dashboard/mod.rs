//! The dashboard's host: who may see its pages, and the backend behind them.

mod audit;
mod backend;
mod explain;
mod guard;
mod lookups;
mod names;
mod overview;
mod problem;
mod session;
mod traffic;
mod views;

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
            .wrap(from_fn(guard::harden)),
    );
}
