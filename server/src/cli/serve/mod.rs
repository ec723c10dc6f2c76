//! `doorward serve`.

mod banner;
mod listen;
mod logging;

use std::{num::NonZeroUsize, sync::Arc, time::Duration};

use actix_web::{App, HttpServer, dev::ServerHandle, web};
use clap::Args;
use futures_util::future::join_all;
use tokio::signal::unix::{Signal, SignalKind, signal};

use super::ConfigArgs;
use crate::{
    ConfigBuilder, admin,
    config::Settings,
    domain::Error,
    gate::{Gate, Mode},
    gateway::{
        self, Gateway,
        tls::{self, Certificate},
    },
};

/// Longer than the idle timeouts of common load balancers, which must be the side that closes.
const KEEP_ALIVE: Duration = Duration::from_secs(75);
const HEAD_TIMEOUT: Duration = Duration::from_secs(10);

#[derive(Args)]
pub(super) struct ServeArgs {
    #[command(flatten)]
    config: ConfigArgs,
    /// The address to listen on [default: 127.0.0.1:8080]
    #[arg(long, value_name = "ADDR")]
    listen: Option<String>,
    /// The service to protect; also the default for routes that name none
    #[arg(long, value_name = "URL", value_parser = |url: &str| url.parse::<crate::config::HttpUrl>().map(|_| url.to_owned()))]
    upstream: Option<String>,
    /// Worker threads [default: one for each core]
    #[arg(long, value_name = "N")]
    workers: Option<NonZeroUsize>,
    /// Let callers on this machine in as user "1", with no credential
    #[arg(long)]
    dev: bool,
}

pub(super) fn run(args: &ServeArgs) -> Result<(), Error> {
    let flags = [
        ("DOORWARD_LISTEN", args.listen.clone()),
        ("DOORWARD_UPSTREAM", args.upstream.clone()),
        ("DOORWARD_WORKERS", args.workers.map(|workers| workers.to_string())),
    ];
    let flags = flags.into_iter().filter_map(|(name, value)| Some((name, value?)));
    let source = flags
        .fold(args.config.builder().dev(args.dev), |source, (name, value)| source.var(name, value));
    logging::start();
    listen::raise_file_limit();
    actix_web::rt::System::new().block_on(serve(source))
}

async fn serve(mut source: ConfigBuilder) -> Result<(), Error> {
    // Everything that can fail quickly does so before Postgres is started.
    let asked = source.build()?.0;
    let public = listen::bind(asked.listen(), "--listen")?;
    let private =
        asked.admin.listen.as_deref().map(|it| listen::bind(it, "admin.listen")).transpose()?;
    let addresses = (listen::address(&public)?, private.as_ref().map(listen::address).transpose()?);
    if asked.listen().ends_with(":0") {
        source = source.var("DOORWARD_LISTEN", addresses.0.to_string());
    }
    let config = source.build()?;
    let settings = config.0.clone();
    let certificate = settings.tls.as_ref().map(Certificate::read).transpose()?;
    let upstream_tls = tls::for_upstreams(&settings)?;
    let mut signals = Signals::listen()?;

    let gate = Gate::start_as(config, Mode::Gateway).await?;
    let gateway = Gateway::new(gate.clone(), upstream_tls);
    let served = async {
        let mut servers =
            vec![start_public(&gate, &gateway, &settings, public, certificate.as_ref())?];
        if let Some(listener) = private {
            servers.push(start_admin(&gate, listener, certificate.as_ref())?);
        }
        banner::print(&gate, addresses.0, addresses.1);

        while signals.next().await == SignalKind::hangup() {
            match reload(&source, &gateway, certificate.as_deref()) {
                Ok(()) => tracing::info!("reloaded the settings"),
                Err(error) => tracing::error!(%error, "could not reload; keeping the old settings"),
            }
        }
        tracing::info!("shutting down");
        gate.drain();
        tokio::select! {
            _ = join_all(servers.iter().map(|server| server.stop(true))) => {}
            _ = signals.next() => tracing::warn!("not waiting for the remaining requests"),
        }
        Ok(())
    };
    let served = served.await;
    gate.shutdown().await;
    served
}

/// actix's builder changes its type with the app, so the two servers can share only a macro.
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

fn start_public(
    gate: &Gate,
    gateway: &Arc<Gateway>,
    settings: &Settings,
    listener: std::net::TcpListener,
    certificate: Option<&Arc<Certificate>>,
) -> Result<ServerHandle, Error> {
    let (gate, gateway) = (gate.clone(), gateway.clone());
    let server = HttpServer::new(move || {
        App::new()
            .wrap(gate.middleware())
            .wrap(logging::request_spans())
            .default_service(gateway.handler())
    });
    let workers =
        settings.workers.or(std::thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get);
    start!(
        server.workers(workers).shutdown_timeout(settings.shutdown_timeout.0.as_secs()),
        listener,
        certificate
    )
}

fn start_admin(
    gate: &Gate,
    listener: std::net::TcpListener,
    certificate: Option<&Arc<Certificate>>,
) -> Result<ServerHandle, Error> {
    let gate = gate.clone();
    let server = HttpServer::new(move || {
        App::new()
            .wrap(logging::request_spans())
            .app_data(web::ThinData(gate.clone()))
            .configure(gateway::configure_probes)
            .configure(|config| admin::configure(config, &gate))
            .default_service(web::to(async || gateway::not_found()))
    });
    start!(server.workers(1).shutdown_timeout(5), listener, certificate)
}

fn reload(
    source: &ConfigBuilder,
    gateway: &Gateway,
    certificate: Option<&Certificate>,
) -> Result<(), Error> {
    let config = source.build()?;
    let renewed = config.0.tls.as_ref().map(Certificate::read).transpose()?;
    gateway.reload(config)?;
    if let Some((current, renewed)) = certificate.zip(renewed) {
        current.replace_with(&renewed);
    }
    Ok(())
}

/// Caught from before Postgres starts, so that an early Ctrl-C does not leave it running.
struct Signals([Signal; 3]);

impl Signals {
    fn listen() -> Result<Self, Error> {
        let listen = |kind| {
            signal(kind).map_err(|error| Error::new(format!("cannot catch signals: {error}")))
        };
        Ok(Self([
            listen(SignalKind::hangup())?,
            listen(SignalKind::interrupt())?,
            listen(SignalKind::terminate())?,
        ]))
    }

    async fn next(&mut self) -> SignalKind {
        let [hangup, interrupt, terminate] = &mut self.0;
        tokio::select! {
            _ = hangup.recv() => SignalKind::hangup(),
            _ = interrupt.recv() => SignalKind::interrupt(),
            _ = terminate.recv() => SignalKind::terminate(),
        }
    }
}
