//! The top-level settings and their defaults.
//!
//! Here and in the other settings structs, a field's doc comment is its entry in the reference and
//! in the JSON Schema. End it with a paragraph `Default: ...` if the default is worked out later,
//! or `Required.` if `check` insists on the field.

use std::{collections::BTreeMap, num::NonZeroUsize, path::PathBuf};

use ipnet::IpNet;
use serde::Deserialize;

use super::{
    AdminSettings, AuditSettings, BasePath, ConnectionSettings, CorsSettings, EnvFileUse,
    ForwardAuthSettings, HttpUrl, IpBlockSettings, PlatformSettings, ProviderSettings,
    ProxySettings, RateLimitSettings, RouteSettings, Span, TlsSettings, Upstreams, file::Problem,
    values::ranges,
};
use crate::domain::{Secret, text::quoted};

/// The name under which API keys appear in routes, identities and metrics.
pub(crate) const API_KEY: &str = "api_key";

#[derive(Debug, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Settings {
    /// The address and port to listen on. Also `--listen` or `DOORWARD_LISTEN`.
    ///
    /// Default: `"127.0.0.1:8080"`
    pub listen: Option<String>,
    /// The folder for generated secrets, the audit spool and the private Postgres. Also
    /// `--data-dir` or `DOORWARD_DATA_DIR`.
    ///
    /// Default: `~/.local/share/doorward`; as root, `/var/lib/doorward`
    pub data_dir: Option<PathBuf>,
    /// The number of threads that serve requests. Also `--workers` or `DOORWARD_WORKERS`.
    ///
    /// Default: one for each core
    pub workers: Option<NonZeroUsize>,
    /// This node's name in the audit log. Also `DOORWARD_NODE`.
    ///
    /// Default: the host name and port
    pub node: Option<String>,
    /// The service to protect: a URL, `"unix:/run/app.sock"`, or a list that shares the load. Routes
    /// use it unless they name their own. Also `--upstream` or `DOORWARD_UPSTREAM`.
    pub upstream: Option<Upstreams>,
    /// Sends the client's `Host` header to upstreams, as most web frameworks expect. Also
    /// `--preserve-host` or `DOORWARD_PRESERVE_HOST`.
    pub preserve_host: bool,
    /// A prefix for `/auth/*`, `/health` and `/ready`, such as `"/_doorward"`, which leaves those
    /// paths to the app.
    pub base_path: BasePath,
    /// The URL at which callers reach Doorward. With `https`, cookies are marked `Secure`. Also
    /// `BASE_URL`.
    pub public_url: Option<HttpUrl>,
    /// The proxies whose `X-Forwarded-For` header is trusted. They are never blocked. Also
    /// `DOORWARD_TRUSTED_PROXIES`.
    #[serde(deserialize_with = "ranges")]
    #[cfg_attr(test, schemars(with = "Vec<super::schema::AddressRange>"))]
    pub trusted_proxies: Vec<IpNet>,
    /// How long a node keeps deciding from memory while it cannot reach Postgres.
    pub max_stale: Span,
    /// How long a shutdown waits for running requests.
    pub shutdown_timeout: Span,
    /// Where the dashboard, the admin API and the metrics are served.
    pub admin: AdminSettings,
    /// With this table, the listeners serve HTTPS. A reload reads both files again.
    pub tls: Option<TlsSettings>,
    /// Which other sites may call from a browser.
    pub cors: CorsSettings,
    /// Blocks an address that tries many wrong credentials: unknown keys or forged tokens. A block
    /// covers public routes too, but not `/admin`.
    pub ip_block: IpBlockSettings,
    /// Limits how many requests each tenant may make.
    pub rate_limit: RateLimitSettings,
    /// What the audit log records, and for how long.
    pub audit: AuditSettings,
    /// Checks on open connections, such as WebSockets.
    pub connections: ConnectionSettings,
    /// How Doorward connects to upstreams.
    pub proxy: ProxySettings,
    /// With this table, Doorward answers the auth requests of another proxy at `/auth/check`. That
    /// proxy must be in `trusted_proxies`.
    pub forward_auth: Option<ForwardAuthSettings>,
    /// The identity providers. Each has a name of your choice, which routes list under `auth`, and
    /// a `kind`.
    pub providers: BTreeMap<String, ProviderSettings>,
    /// The OAuth services at which tenants can connect an account, each under a name of your
    /// choice.
    pub platforms: BTreeMap<String, PlatformSettings>,
    /// Each route says who may call a set of paths, and where their requests go.
    pub routes: Vec<RouteSettings>,
    #[serde(skip)]
    pub mcp_resource_url: Option<HttpUrl>,
    #[serde(skip)]
    pub secrets: Secrets,
    #[serde(skip)]
    pub env_file: EnvFileUse,
    /// Set only by `--dev` or the builder, so that no file or variable can turn it on.
    #[serde(skip)]
    pub dev: bool,
}

/// Read from the environment only.
#[derive(Debug, Default)]
pub(crate) struct Secrets {
    pub database_url: Option<Secret>,
    pub redis_url: Option<Secret>,
    pub admin_token: Option<Secret>,
    pub secret_key: Option<Secret>,
    pub secret_key_previous: Option<Secret>,
    /// `SECRET_KEY` and `SECRET_KEY_PREVIOUS` as Doorward 0.1 read them, if that differs. A database
    /// that was set up then may have its keys wrapped with these.
    pub secret_keys_by_old_rules: Option<(Option<Secret>, Option<Secret>)>,
    pub metrics_token: Option<Secret>,
    pub service_key: Option<Secret>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            listen: None,
            data_dir: None,
            workers: None,
            node: None,
            upstream: None,
            preserve_host: false,
            base_path: BasePath::default(),
            public_url: None,
            trusted_proxies: Vec::new(),
            max_stale: Span::seconds(5 * 60),
            shutdown_timeout: Span::seconds(30),
            admin: AdminSettings::default(),
            tls: None,
            cors: CorsSettings::default(),
            ip_block: IpBlockSettings::default(),
            rate_limit: RateLimitSettings::default(),
            audit: AuditSettings::default(),
            connections: ConnectionSettings::default(),
            proxy: ProxySettings::default(),
            forward_auth: None,
            providers: BTreeMap::new(),
            platforms: BTreeMap::new(),
            routes: Vec::new(),
            mcp_resource_url: None,
            secrets: Secrets::default(),
            env_file: EnvFileUse::default(),
            dev: false,
        }
    }
}

impl Settings {
    pub(crate) fn listen(&self) -> &str {
        self.listen.as_deref().unwrap_or("127.0.0.1:8080")
    }

    /// The names that a route may list under `auth`, starting with `api_key`.
    pub(super) fn provider_names(&self) -> impl Iterator<Item = &str> {
        [API_KEY].into_iter().chain(self.providers.keys().map(String::as_str))
    }

    /// Whether browsers reach Doorward over TLS, so that its cookies should be `Secure`.
    pub(crate) fn is_https(&self) -> bool {
        self.public_url.as_ref().map_or(self.tls.is_some(), |url| url.scheme() == "https")
    }

    pub(super) fn check(&self) -> Result<(), Problem> {
        for (name, span, minimum) in [
            ("max_stale", self.max_stale, "1s"),
            ("ip_block.window", self.ip_block.window, "1ms"),
            ("ip_block.duration", self.ip_block.duration, "1ms"),
            ("audit.retention", self.audit.retention, "1d"),
            ("connections.heartbeat", self.connections.heartbeat, "100ms"),
            ("connections.recheck", self.connections.recheck, "100ms"),
            ("proxy.connect_timeout", self.proxy.connect_timeout, "1ms"),
            ("proxy.timeout", self.proxy.timeout, "1ms"),
        ] {
            if minimum.parse().is_ok_and(|minimum| span < minimum) {
                return Err(Problem::new(name, format!("`{name}` must be at least \"{minimum}\"")));
            }
        }
        if self.forward_auth.is_some() && self.trusted_proxies.is_empty() {
            let message = "forward auth answers only trusted proxies: \
                 add your proxy's address to `trusted_proxies`";
            return Err(Problem::new("forward_auth", message));
        }
        for (name, provider) in &self.providers {
            check_name(name, &[API_KEY, "dev", "public", "admin", "none"])
                .and_then(|()| provider.check())
                .map_err(|why| {
                    Problem::new(
                        format!("providers.{name}"),
                        format!("provider {}: {why}", quoted(name)),
                    )
                })?;
        }
        for (name, platform) in &self.platforms {
            check_name(name, &["check", "webhooks"]).and_then(|()| platform.check()).map_err(
                |why| {
                    Problem::new(
                        format!("platforms.{name}"),
                        format!("platform {}: {why}", quoted(name)),
                    )
                },
            )?;
        }
        for (index, route) in self.routes.iter().enumerate() {
            let checked = match self.routes[..index].iter().find(|earlier| earlier.overlaps(route))
            {
                Some(earlier) => Err(format!(
                    "it repeats {}: keep one, or give them different hosts or methods",
                    earlier.path
                )),
                None => route.check(self),
            };
            checked.map_err(|why| {
                Problem::new(format!("routes.{index}"), format!("route {}: {why}", route.path))
            })?;
        }
        Ok(())
    }
}

fn check_name(name: &str, reserved: &[&str]) -> Result<(), String> {
    let is_word = name.chars().all(|c| c.is_ascii_alphanumeric() || matches!(c, '_' | '-'));
    if !is_word || !(1..=64).contains(&name.len()) {
        return Err("name it with up to 64 letters, digits, - and _".into());
    }
    if reserved.contains(&name) {
        return Err("that name is reserved: choose another".into());
    }
    Ok(())
}
