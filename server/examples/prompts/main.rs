//! Each user's prompts, as REST, as a WebSocket feed and as MCP tools.
//!
//! `cargo run --example prompts` starts in dev mode, where this machine is user "1".
//! Name a settings file, such as the `doorward.toml` beside this one, to have real users.

mod feed;
mod mcp;
mod rest;
mod store;

use std::{env, net::TcpListener};

use actix_web::{App, HttpServer, web};
use doorward::{Config, Gate};
use store::Store;
use tokio::signal::unix::{SignalKind, signal};

#[actix_web::main]
async fn main() -> anyhow::Result<()> {
    tracing_subscriber::fmt().with_env_filter("warn").init();
    let listener =
        TcpListener::bind(env::var("DOORWARD_LISTEN").unwrap_or("127.0.0.1:8080".into()))?;
    let address = listener.local_addr()?;

    let config = match env::args().nth(1) {
        Some(file) => Config::builder().file(file),
        None => Config::builder().toml("routes = [{ path = '/mcp', mcp = {} }]").dev(true),
    };
    // Without BASE_URL, MCP tokens must be issued for the address that the gate is told here.
    let config = config.environment().var("DOORWARD_LISTEN", address.to_string()).build()?;
    let gate = Gate::start(config).await?;
    let store = web::Data::new(Store::open(&gate.database_url())?);

    let shared = gate.clone();
    let server = HttpServer::new(move || {
        App::new()
            .wrap(shared.middleware())
            .configure(shared.routes())
            .app_data(store.clone())
            .service((rest::list, rest::add, rest::delete, feed::follow, mcp::serve))
    });
    let server = server.shutdown_signal(drain_on_signal(gate.clone())?).listen(listener)?.run();

    println!(
        "Listening on http://{address}\n\n  \
         curl {address}/prompts --json '{{\"title\": \"Haiku\", \"body\": \"Write a haiku.\"}}'\n  \
         curl {address}/prompts\n\n\
         The feed is at /feed, MCP at /mcp and the dashboard at /admin."
    );
    server.await?;
    gate.shutdown().await;
    Ok(())
}

/// Draining closes the open sockets, which the server would otherwise wait for.
fn drain_on_signal(gate: Gate) -> std::io::Result<impl Future<Output = ()>> {
    let mut interrupt = signal(SignalKind::interrupt())?;
    let mut terminate = signal(SignalKind::terminate())?;
    Ok(async move {
        tokio::select! {
            _ = interrupt.recv() => gate.drain(),
            _ = terminate.recv() => gate.drain(),
        }
    })
}
