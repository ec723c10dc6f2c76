//! Probing upstreams: those that have a health path, and those that are left out after a failure.

use std::{
    future::poll_fn,
    sync::{Arc, Weak},
    time::Duration,
};

use arc_swap::ArcSwapOption;
use tokio::time::{sleep, timeout};

use super::Dialer;
use crate::{
    config::UpstreamAddress,
    gate::{Policy, Upstream},
};

const INTERVAL: Duration = Duration::from_secs(2);
const RESPONSE_TIMEOUT: Duration = Duration::from_secs(5);
/// The length of `HTTP/1.1 200`.
const STATUS_END: usize = 12;

type Tls = Arc<ArcSwapOption<rustls::ClientConfig>>;

/// Starts a task for each upstream that needs one and has none. A task ends when a reload has
/// removed its upstream.
pub(in crate::gateway) fn start_probing(policy: &Policy, tls: &Tls) {
    for route in policy.routes.listed() {
        // A route's only upstream is never left out, so requests show when it is back.
        let needs_probes = route.upstreams.len() > 1 || route.settings.health_path.is_some();
        for upstream in route.upstreams.iter().filter(|it| needs_probes && it.claim_probing()) {
            let connect_timeout = policy.settings.proxy.connect_timeout.0;
            actix_web::rt::spawn(keep_probing(
                Arc::downgrade(upstream),
                tls.clone(),
                connect_timeout,
            ));
        }
    }
}

async fn keep_probing(upstream: Weak<Upstream>, tls: Tls, connect_timeout: Duration) {
    let dialer = Dialer { timeout: connect_timeout, tls: &tls };
    while let Some(upstream) = upstream.upgrade() {
        if upstream.health_path.is_some() || upstream.is_down() {
            match probe(&dialer, &upstream.address, upstream.health_path.as_deref()).await {
                Ok(()) => upstream.mark_up(),
                Err(error) => upstream.mark_down(&error),
            }
        }
        drop(upstream);
        sleep(INTERVAL).await;
    }
}

/// A health path must answer with 2xx or 3xx. Without one, any HTTP response will do. A connection
/// alone would not, since a container's port forwarder accepts one even when the app is gone.
pub(crate) async fn probe(
    dialer: &Dialer<'_>,
    upstream: &UpstreamAddress,
    health_path: Option<&str>,
) -> Result<(), String> {
    let start = match health_path {
        Some(path) => format!("GET {}{path}", upstream.base_path()),
        None => "OPTIONS *".into(),
    };
    let request = format!(
        "{start} HTTP/1.1\r\nhost: {}\r\nuser-agent: doorward\r\nconnection: close\r\n\r\n",
        upstream.host()
    );
    let mut connection = dialer.connect(upstream).await.map_err(|it| it.cause().into_owned())?;
    let read_status = async {
        connection.socket.write(request.as_bytes()).await.ok()?;
        while connection.buffer.len() < STATUS_END {
            poll_fn(|cx| connection.poll_read(cx)).await.ok().filter(|read| *read > 0)?;
        }
        let line = str::from_utf8(&connection.buffer[..STATUS_END]).ok()?;
        line.strip_prefix("HTTP/1.")?.split_once(' ')?.1.parse::<u16>().ok()
    };
    match (timeout(RESPONSE_TIMEOUT, read_status).await, health_path) {
        (Err(_), _) => Err(format!("it did not answer within {RESPONSE_TIMEOUT:?}")),
        (Ok(None), _) => Err("it did not answer in HTTP/1.1".into()),
        (Ok(Some(status)), Some(path)) if !(200..400).contains(&status) => {
            Err(format!("{path} answered {status}"))
        }
        _ => Ok(()),
    }
}
