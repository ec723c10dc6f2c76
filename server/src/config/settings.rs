//! Every setting and its default.

use std::{collections::BTreeMap, num::NonZeroUsize, path::PathBuf};

use ipnet::IpNet;
use serde::Deserialize;

use super::{
    HttpUrl, Origin, PlatformSettings, ProviderSettings, RouteSettings, Span,
    values::{ByteSize, ranges},
};
use crate::domain::{Secret, text::quoted};

/// The name under which API keys appear in routes, identities and metrics.
pub(crate) const API_KEY: &str = "api_key";

#[derive(Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Settings {
    pub listen: Option<String>,
    pub data_dir: Option<PathBuf>,
    pub workers: Option<NonZeroUsize>,
    pub node: Option<String>,
    pub upstream: Option<HttpUrl>,
    pub public_url: Option<HttpUrl>,
    #[serde(deserialize_with = "ranges")]
    pub trusted_proxies: Vec<IpNet>,
    pub max_stale: Span,
    pub shutdown_timeout: Span,
    pub admin: AdminSettings,
    pub tls: Option<TlsSettings>,
    pub cors: CorsSettings,
    pub ip_block: IpBlockSettings,
    pub rate_limit: RateLimitSettings,
    pub audit: AuditSettings,
    pub connections: ConnectionSettings,
    pub proxy: ProxySettings,
    pub forward_auth: Option<ForwardAuthSettings>,
    pub providers: BTreeMap<String, ProviderSettings>,
    pub platforms: BTreeMap<String, PlatformSettings>,
    pub routes: Vec<RouteSettings>,
    #[serde(skip)]
    pub mcp_resource_url: Option<HttpUrl>,
    #[serde(skip)]
    pub secrets: Secrets,
    /// No file or variable can set this.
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
    pub metrics_token: Option<Secret>,
    pub service_key: Option<Secret>,
}

#[derive(Debug, Default, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct AdminSettings {
    pub listen: Option<String>,
}

#[derive(Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct TlsSettings {
    pub cert: PathBuf,
    pub key: PathBuf,
}

#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct CorsSettings {
    pub origins: Vec<Origin>,
}

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct IpBlockSettings {
    /// Zero turns automatic blocks off.
    pub threshold: u32,
    pub window: Span,
    pub duration: Span,
}

#[derive(Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct RateLimitSettings {
    /// Zero is unlimited.
    pub per_minute: u32,
}

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct AuditSettings {
    pub successes: Successes,
    pub retention: Span,
    pub spool_limit: ByteSize,
    pub when_full: WhenFull,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Successes {
    Each,
    Summary,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum WhenFull {
    Drop,
    Refuse,
}

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct ConnectionSettings {
    pub heartbeat: Span,
    pub recheck: Span,
}

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct ProxySettings {
    pub connect_timeout: Span,
    pub timeout: Span,
    pub ca_file: Option<PathBuf>,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct ForwardAuthSettings {
    pub proxy: FrontProxy,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum FrontProxy {
    Nginx,
    Caddy,
    Traefik,
    Envoy,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            listen: None,
            data_dir: None,
            workers: None,
            node: None,
            upstream: None,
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
            dev: false,
        }
    }
}

impl Default for IpBlockSettings {
    fn default() -> Self {
        Self { threshold: 10, window: Span::seconds(60), duration: Span::seconds(15 * 60) }
    }
}

impl Default for RateLimitSettings {
    fn default() -> Self {
        Self { per_minute: 6000 }
    }
}

impl Default for AuditSettings {
    fn default() -> Self {
        Self {
            successes: Successes::Each,
            retention: Span::seconds(90 * 86_400),
            spool_limit: ByteSize(1 << 30),
            when_full: WhenFull::Drop,
        }
    }
}

impl Default for ConnectionSettings {
    fn default() -> Self {
        Self { heartbeat: Span::seconds(30), recheck: Span::seconds(15) }
    }
}

impl Default for ProxySettings {
    fn default() -> Self {
        Self { connect_timeout: Span::seconds(5), timeout: Span::seconds(60), ca_file: None }
    }
}

impl Settings {
    pub(crate) fn listen(&self) -> &str {
        self.listen.as_deref().unwrap_or("127.0.0.1:8080")
    }

    /// API keys first.
    pub(super) fn provider_names(&self) -> impl Iterator<Item = &str> {
        [API_KEY].into_iter().chain(self.providers.keys().map(String::as_str))
    }

    /// Whether browsers reach Doorward over TLS, so that its cookies should be `Secure`.
    pub(crate) fn is_https(&self) -> bool {
        self.public_url.as_ref().map_or(self.tls.is_some(), |url| url.scheme() == "https")
    }

    pub(super) fn check(&self) -> Result<(), String> {
        for (name, span, least) in [
            ("max_stale", self.max_stale, "1s"),
            ("ip_block.window", self.ip_block.window, "1ms"),
            ("ip_block.duration", self.ip_block.duration, "1ms"),
            ("audit.retention", self.audit.retention, "1d"),
            ("connections.heartbeat", self.connections.heartbeat, "100ms"),
            ("connections.recheck", self.connections.recheck, "100ms"),
            ("proxy.connect_timeout", self.proxy.connect_timeout, "1ms"),
            ("proxy.timeout", self.proxy.timeout, "1ms"),
        ] {
            if span < least.parse()? {
                return Err(format!("`{name}` must be at least \"{least}\""));
            }
        }
        if self.forward_auth.is_some() && self.trusted_proxies.is_empty() {
            return Err("forward auth answers only trusted proxies: \
                 add your proxy's address to `trusted_proxies`"
                .into());
        }
        for (name, provider) in &self.providers {
            check_name(name, &[API_KEY, "dev", "public", "admin", "none"])
                .and_then(|()| provider.check())
                .map_err(|why| format!("provider {}: {why}", quoted(name)))?;
        }
        for (name, platform) in &self.platforms {
            check_name(name, &["check", "webhooks"])
                .and_then(|()| platform.check())
                .map_err(|why| format!("platform {}: {why}", quoted(name)))?;
        }
        for (index, route) in self.routes.iter().enumerate() {
            let repeated = self.routes[..index].iter().find(|earlier| earlier.overlaps(route));
            repeated
                .map_or(Ok(()), |earlier| Err(format!("it repeats {}: keep one", earlier.path)))
                .and_then(|()| route.check(self))
                .map_err(|why| format!("route {}: {why}", route.path))?;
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
