//! `doorward serve`.

mod banner;
mod listen;
mod logging;
mod servers;
mod signals;

use std::num::NonZeroUsize;

use clap::Args;
use futures_util::future::join_all;
use servers::{start_admin, start_public};
use signals::Signals;
use tokio::signal::unix::SignalKind;

use super::{ConfigArgs, risks};
use crate::{
    ConfigBuilder,
    config::{Settings, UpstreamAddress},
    domain::Error,
    gate::{Gate, Mode, gateway_routes},
    gateway::{
        Gateway,
        tls::{self, Certificate},
    },
};

#[derive(Args)]
pub(super) struct ServeArgs {
    #[command(flatten)]
    config: ConfigArgs,
    /// The address to listen on [default: 127.0.0.1:8080]
    #[arg(long, value_name = "ADDR")]
    listen: Option<String>,
    /// The service to protect; also the default for routes that name none
    #[arg(long, value_name = "URL", value_parser = |url: &str| url.parse::<UpstreamAddress>().map(|_| url.to_owned()))]
    upstream: Option<String>,
    /// Send the client's Host header to upstreams, as most web frameworks expect
    #[arg(long)]
    preserve_host: bool,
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
        ("DOORWARD_PRESERVE_HOST", args.preserve_host.then(|| "true".into())),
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
    let requested = source.build()?.0;
    let from_file = &requested.env_file;
    if !from_file.variables.is_empty() {
        let (file, variables) = (&from_file.file_name, from_file.variables.join(", "));
        tracing::info!(file, variables, "using variables from a file");
    }
    let public = listen::bind(requested.listen(), "--listen")?;
    let private =
        requested.admin.listen.as_deref().map(|it| listen::bind(it, "admin.listen")).transpose()?;
    let addresses = (listen::address(&public)?, private.as_ref().map(listen::address).transpose()?);
    if requested.listen().ends_with(":0") {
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
        warn_of_risks(&settings);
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

fn reload(
    source: &ConfigBuilder,
    gateway: &Gateway,
    certificate: Option<&Certificate>,
) -> Result<(), Error> {
    let config = source.build()?;
    let renewed = config.0.tls.as_ref().map(Certificate::read).transpose()?;
    let settings = config.0.clone();
    gateway.reload(config)?;
    warn_of_risks(&settings);
    if let Some((current, renewed)) = certificate.zip(renewed) {
        current.replace_with(&renewed);
    }
    Ok(())
}

/// Logs the warnings of `doorward check`, for operators who never run it.
fn warn_of_risks(settings: &Settings) {
    for risk in risks::of(settings, &gateway_routes(settings)) {
        tracing::warn!(risk, "check the settings");
    }
}
