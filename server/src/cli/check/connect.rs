//! `doorward check --connect`: trying each service that the settings name.

use std::{collections::HashSet, fmt, sync::Arc, time::Duration};

use arc_swap::ArcSwapOption;
use futures_util::{FutureExt, StreamExt, future::LocalBoxFuture, stream};
use serde::Serialize;
use serde_json::Value;

use crate::{
    config::{Expects, ProviderProbe, RouteSettings, Settings, UpstreamAddress},
    domain::{Secret, text::quoted},
    gateway::proxy::{Dialer, health},
    providers::HttpClient,
    store::Store,
};

const TIMEOUT: Duration = Duration::from_secs(5);
const AT_ONCE: usize = 16;

#[derive(Serialize)]
pub(super) struct Attempt {
    name: String,
    /// What went wrong, and what to change.
    pub error: Option<String>,
}

pub(super) async fn try_all(
    settings: &Arc<Settings>,
    routes: &[RouteSettings],
    upstream_tls: Option<Arc<rustls::ClientConfig>>,
) -> Vec<Attempt> {
    let tls = ArcSwapOption::new(upstream_tls);
    let dialer = Dialer { timeout: settings.proxy.connect_timeout.0, tls: &tls };
    let mut all: Vec<(String, LocalBoxFuture<'_, Result<(), String>>)> = Vec::new();

    let name =
        if settings.secrets.database_url.is_some() { "database" } else { "private Postgres" };
    all.push((name.into(), try_database(settings.clone()).boxed_local()));
    if let Some(url) = &settings.secrets.redis_url {
        all.push(("Redis".into(), try_redis(url).boxed_local()));
    }
    for (name, provider) in &settings.providers {
        if let Some(probe) = provider.probe() {
            all.push((format!("provider {name}"), try_provider(probe).boxed_local()));
        }
    }
    let mut seen = HashSet::new();
    for route in routes {
        let health_path = route.health_path.as_deref();
        for upstream in route.upstreams().iter().filter(|it| seen.insert((*it, health_path))) {
            let attempt = try_upstream(&dialer, upstream, health_path).boxed_local();
            all.push((format!("upstream {}", upstream.as_str()), attempt));
        }
    }
    let finish = async |(name, attempt): (String, LocalBoxFuture<'_, Result<(), String>>)| {
        Attempt { name, error: attempt.await.err() }
    };
    stream::iter(all).map(finish).buffered(AT_ONCE).collect().await
}

async fn try_database(settings: Arc<Settings>) -> Result<(), String> {
    let checked = tokio::task::spawn_blocking(move || Store::check(&settings)).await;
    checked.map_err(|error| error.to_string())?.map_err(|error| error.to_string())
}

async fn try_redis(url: &Secret) -> Result<(), String> {
    // The parser's message could quote the password.
    let client = redis::Client::open(url.expose())
        .map_err(|_| "REDIS_URL is not a Redis URL: write redis://:password@host:6379")?;
    let ping = async {
        let mut conn = client.get_multiplexed_async_connection().await?;
        // An ACL that fits Doorward allows this command, and may well forbid PING.
        redis::cmd("XREAD").arg(("STREAMS", "doorward:check", "$")).exec_async(&mut conn).await
    };
    let error = match tokio::time::timeout(TIMEOUT, ping).await {
        Ok(Ok(())) => return Ok(()),
        Ok(Err(error)) => error.to_string(),
        Err(_) => format!("no answer within {TIMEOUT:?}"),
    };
    Err(format!("{error}: start Redis, correct REDIS_URL, or unset it to count on each node alone"))
}

async fn try_provider(
    ProviderProbe { url, setting, expects }: ProviderProbe,
) -> Result<(), String> {
    let http = HttpClient::new(TIMEOUT, &tokio::runtime::Handle::current())
        .map_err(|it| it.to_string())?;
    let reply = http.send(|http| http.get(&url)).await;
    let reply =
        reply.map_err(|why| format!("{why}: correct `{setting}`, or let this machine reach it"))?;
    let body: Value = reply.json();
    let problem = match (expects, body["issuer"].as_str()) {
        _ if !reply.status.is_success() => format!("it answered {}", reply.status),
        (Expects::KeySet, _) if !body["keys"].is_array() => "the answer is not a key set".into(),
        (Expects::Issuer(_), None) => "the answer is not an OpenID discovery document".into(),
        (Expects::Issuer(ours), Some(theirs)) if theirs.trim_end_matches('/') != ours => {
            format!("it calls itself {}", quoted(theirs))
        }
        _ => return Ok(()),
    };
    Err(format!("{problem}: correct `{setting}`"))
}

async fn try_upstream(
    dialer: &Dialer<'_>,
    upstream: &UpstreamAddress,
    health_path: Option<&str>,
) -> Result<(), String> {
    let setting = if health_path.is_some() { "`upstream` and `health_path`" } else { "`upstream`" };
    let probed = health::probe(dialer, upstream, health_path).await;
    probed.map_err(|error| format!("{error}. Check that the app is running, and {setting}"))
}

impl fmt::Display for Attempt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.error {
            None => write!(f, "ok      {}", self.name),
            Some(error) => write!(f, "FAILED  {}: {error}", self.name),
        }
    }
}
