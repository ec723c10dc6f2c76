//! The public server, and the one that `admin.listen` adds.

use std::{net::TcpListener, num::NonZeroUsize, rc::Rc, sync::Arc, time::Duration};

use actix_service::apply_fn_factory;
use actix_web::{App, HttpServer, dev::ServerHandle, web};

use super::logging;
use crate::{
    admin,
    config::Settings,
    domain::Error,
    gate::Gate,
    gateway::{self, Gateway, WriteBatcher, tls::Certificate},
};

/// Longer than the idle timeouts of common load balancers, so that the load balancer closes an idle
/// connection first.
const KEEP_ALIVE: Duration = Duration::from_secs(75);
const HEAD_TIMEOUT: Duration = Duration::from_secs(10);

/// A macro rather than a function, because the type of actix's builder depends on the app.
macro_rules! start {
    ($server:expr, $listener:expr, $certificate:expr) => {{
        let server = $server
            .disable_signals()
            .tcp_nodelay(true)
            .keep_alive(KEEP_ALIVE)
            .client_request_timeout(HEAD_TIMEOUT)
            // A client that hangs up cancels its request, and ends its stream, at once.
            .h1_allow_half_closed(false);
        let server = match $certificate {
            Some(certificate) => server.listen_rustls_0_23($listener, certificate.server_config()?),
            None => server.listen($listener),
        };
        let server = server.map_err(|error| Error::new(format!("cannot listen: {error}")))?.run();
        let handle = server.handle();
        actix_web::rt::spawn(server);
        Ok(handle)
    }};
}

pub(super) fn start_public(
    gate: &Gate,
    gateway: &Arc<Gateway>,
    settings: &Settings,
    listener: TcpListener,
    certificate: Option<&Arc<Certificate>>,
) -> Result<ServerHandle, Error> {
    let (gate, gateway) = (gate.clone(), gateway.clone());
    let server = HttpServer::new(move || {
        let batcher = Rc::<WriteBatcher>::default();
        let app = App::new()
            .default_service(gateway.handler(batcher.clone()))
            .wrap(gate.middleware())
            .wrap(logging::request_spans());
        apply_fn_factory(app, move |request, next| batcher.batch_responses(request, next))
    })
    .on_connect(WriteBatcher::on_connect);
    let workers =
        settings.workers.or(std::thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get);
    start!(
        server.workers(workers).shutdown_timeout(settings.shutdown_timeout.0.as_secs()),
        listener,
        certificate
    )
}

pub(super) fn start_admin(
    gate: &Gate,
    listener: TcpListener,
    certificate: Option<&Arc<Certificate>>,
) -> Result<ServerHandle, Error> {
    let gate = gate.clone();
    let server = HttpServer::new(move || {
        App::new()
            .wrap(logging::request_spans())
            .app_data(web::ThinData(gate.clone()))
            // No app shares this address, so `base_path` does not apply.
            .configure(|config| gateway::configure_probes(config, ""))
            .configure(|config| admin::configure(config, &gate))
            .default_service(web::to(async || gateway::not_found()))
    });
    start!(server.workers(1).shutdown_timeout(5), listener, certificate)
}
