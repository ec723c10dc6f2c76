//! The small tables of `doorward.toml`, such as `[audit]` and `[proxy]`, and their defaults.

use std::{net::IpAddr, path::PathBuf};

use ipnet::IpNet;
use serde::Deserialize;

use super::{
    Origin, Span,
    values::{ByteSize, ranges},
};

#[derive(Debug, Default, PartialEq, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
pub(crate) struct AdminSettings {
    /// Moves `/admin` and `/metrics` to a listener of their own, at this address and port.
    pub listen: Option<String>,
}

#[derive(Debug, PartialEq, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub(crate) struct TlsSettings {
    /// The path of the PEM file with the certificate chain.
    pub cert: PathBuf,
    /// The path of the PEM file with the private key.
    pub key: PathBuf,
}

#[derive(Debug, Default, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
pub(crate) struct CorsSettings {
    /// The origins whose pages may call, such as `"https://app.example.com"` or
    /// `"https://*.example.com"`. `"*"` allows all, but never with cookies. Also
    /// `CORS_ALLOWED_ORIGINS`.
    pub origins: Vec<Origin>,
    /// The app does its own CORS. Preflights reach it, with no identity, and its CORS headers are
    /// left as they are.
    pub passthrough: bool,
}

#[derive(Debug, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
pub(crate) struct IpBlockSettings {
    /// The number of failed attempts that blocks an address, or an IPv6 /64. 0 turns automatic
    /// blocks off.
    pub threshold: u32,
    /// The period over which failed attempts are counted.
    pub window: Span,
    /// How long a block lasts.
    pub duration: Span,
    /// `"distinct"` counts each different wrong credential once. `"failures"` counts repeats too, and
    /// requests without a key on a route that takes only keys.
    pub count: FailureCount,
    /// Addresses that are never blocked automatically, such as an office's. An admin's block still
    /// applies.
    #[serde(deserialize_with = "ranges")]
    #[cfg_attr(test, schemars(with = "Vec<super::schema::AddressRange>"))]
    pub exempt: Vec<IpNet>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema, serde::Serialize))]
#[serde(rename_all = "lowercase")]
pub(crate) enum FailureCount {
    Distinct,
    Failures,
}

impl IpBlockSettings {
    pub(crate) fn exempts(&self, address: IpAddr) -> bool {
        self.exempt.iter().any(|range| range.contains(&address))
    }
}

impl Default for IpBlockSettings {
    fn default() -> Self {
        Self {
            threshold: 10,
            window: Span::seconds(60),
            duration: Span::seconds(15 * 60),
            count: FailureCount::Distinct,
            exempt: Vec::new(),
        }
    }
}

#[derive(Debug, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
pub(crate) struct RateLimitSettings {
    /// Requests a minute for each tenant, or for each user who has no tenant. 0 is unlimited. The
    /// whole allowance may be used at once, and it refills evenly.
    pub per_minute: u32,
}

impl Default for RateLimitSettings {
    fn default() -> Self {
        Self { per_minute: 6000 }
    }
}

#[derive(Clone, Copy, Debug, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
pub(crate) struct AuditSettings {
    /// `"each"` writes a row for every allowed request. `"summary"` merges those with the same
    /// caller, address, method and route into one row every five seconds.
    pub successes: Successes,
    /// How long rows are kept. At least `"1d"`.
    pub retention: Span,
    /// The disk space that each node may use for rows that are not yet in Postgres.
    pub spool_limit: ByteSize,
    /// What happens when the spool is full. `"drop"` keeps serving and drops new rows. `"refuse"`
    /// answers 503 on routes that need a credential.
    pub when_full: WhenFull,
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

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema, serde::Serialize))]
#[serde(rename_all = "lowercase")]
pub(crate) enum Successes {
    Each,
    Summary,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema, serde::Serialize))]
#[serde(rename_all = "lowercase")]
pub(crate) enum WhenFull {
    Drop,
    Refuse,
}

#[derive(Clone, Copy, Debug, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
pub(crate) struct ConnectionSettings {
    /// A silent peer is pinged after this time, and disconnected if it stays silent for as long
    /// again.
    pub heartbeat: Span,
    /// How often an open connection's credential is checked again with its provider.
    pub recheck: Span,
}

impl Default for ConnectionSettings {
    fn default() -> Self {
        Self { heartbeat: Span::seconds(30), recheck: Span::seconds(15) }
    }
}

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
pub(crate) struct ProxySettings {
    /// The time allowed for connecting to an upstream, TLS included.
    pub connect_timeout: Span,
    /// The longest wait for an upstream's response, or for the next byte of a body.
    pub timeout: Span,
    /// The path of a PEM file with the only root certificates to trust for `https` upstreams.
    ///
    /// Default: the system's roots
    pub ca_file: Option<PathBuf>,
}

impl Default for ProxySettings {
    fn default() -> Self {
        Self { connect_timeout: Span::seconds(5), timeout: Span::seconds(60), ca_file: None }
    }
}

#[derive(Debug, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub(crate) struct ForwardAuthSettings {
    /// The proxy in front of Doorward.
    pub proxy: FrontProxy,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema, serde::Serialize))]
#[serde(rename_all = "lowercase")]
pub(crate) enum FrontProxy {
    Nginx,
    Caddy,
    Traefik,
    Envoy,
}
