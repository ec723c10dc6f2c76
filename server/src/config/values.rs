//! Setting values that are parsed once, so that the rest of the code can rely on them.

use std::{fmt, net::IpAddr, ops::Deref, str::FromStr, sync::Arc, time::Duration};

use ipnet::{IpNet, Ipv4Net};
use serde::{Deserialize, Deserializer, de};
use url::{Position, Url};

use super::{HostPattern, normalize_host};
use crate::domain::text::quoted;

macro_rules! deserialize_from_str {
    ($($name:ty),*) => {$(
        impl<'de> Deserialize<'de> for $name {
            fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
                String::deserialize(from)?.parse().map_err(de::Error::custom)
            }
        }
    )*};
}
deserialize_from_str!(Span, HttpUrl, Origin, ByteSize, BasePath, HostPattern, super::Pattern);

/// A length of time with its unit, such as `"250ms"`, `"15m"` or `"90d"`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Span(pub Duration);

impl Span {
    /// About 100 years, so that adding a span to a time or a timer cannot overflow.
    const MAX: Duration = Duration::from_secs(100 * 366 * 86_400);

    pub(crate) const fn seconds(seconds: u64) -> Self {
        Self(Duration::from_secs(seconds))
    }
}

impl FromStr for Span {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let span = humantime::parse_duration(text).ok().filter(|span| *span <= Self::MAX);
        span.map(Self).ok_or_else(|| {
            format!("{} is not a length of time such as \"30s\", \"15m\" or \"90d\"", quoted(text))
        })
    }
}

impl fmt::Display for Span {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        humantime::format_duration(self.0).fmt(f)
    }
}

/// An amount of data with its unit, such as `"512KiB"` or `"1GiB"`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ByteSize(pub u64);

impl FromStr for ByteSize {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let units = [("KiB", 1 << 10), ("MiB", 1 << 20), ("GiB", 1 << 30)];
        let bytes = units.into_iter().find_map(|(unit, size)| {
            text.strip_suffix(unit)?.trim().parse::<u64>().ok()?.checked_mul(size)
        });
        bytes.map(Self).ok_or_else(|| {
            format!("{} is not a size such as \"512KiB\", \"64MiB\" or \"1GiB\"", quoted(text))
        })
    }
}

/// An `http` or `https` URL with a host and no credentials.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct HttpUrl(Arc<Url>);

impl HttpUrl {
    /// The URL without a trailing slash, ready for a path to be appended.
    pub(crate) fn base(&self) -> &str {
        self.0.as_str().trim_end_matches('/')
    }
}

impl FromStr for HttpUrl {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match Url::parse(text) {
            Ok(url) if !url.username().is_empty() || url.password().is_some() => {
                Err("a URL here must not hold a user name or password".into())
            }
            Ok(url) if matches!(url.scheme(), "http" | "https") && url.has_host() => {
                Ok(Self(url.into()))
            }
            _ => Err("write a full URL that starts with http:// or https://".into()),
        }
    }
}

impl Deref for HttpUrl {
    type Target = Url;

    fn deref(&self) -> &Url {
        &self.0
    }
}

/// A prefix for Doorward's own paths. It is empty, or starts with a slash and does not end in one.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct BasePath(pub String);

impl FromStr for BasePath {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let path = text.strip_suffix('/').unwrap_or(text);
        let is_plain = |segment: &str| {
            !matches!(segment, "" | "." | "..")
                && segment.chars().all(|c| c.is_ascii_alphanumeric() || "-_.~".contains(c))
        };
        match path.strip_prefix('/') {
            Some(rest) if rest.split('/').next() == Some("admin") => {
                Err("/admin belongs to the dashboard: choose another, such as \"/_doorward\""
                    .into())
            }
            Some(rest) if rest.split('/').all(is_plain) => Ok(Self(path.into())),
            None if path.is_empty() => Ok(Self::default()),
            _ => Err(format!("{} is not a plain path such as \"/_doorward\"", quoted(text))),
        }
    }
}

/// An origin as browsers send it, all origins below a domain, or `*`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    Any,
    Exact(String),
    /// `https://*.example.com`. The port is empty, or starts with a colon.
    Subdomains {
        scheme: String,
        hosts: HostPattern,
        port: String,
    },
}

impl Origin {
    /// Whether this names `origin`. `*` names none in particular.
    pub(crate) fn names(&self, origin: &str) -> bool {
        match self {
            Self::Any => false,
            Self::Exact(exact) => exact == origin,
            Self::Subdomains { scheme, hosts, port } => {
                let rest = origin.strip_prefix(scheme).and_then(|rest| rest.strip_prefix("://"));
                let host = rest.and_then(|rest| rest.strip_suffix(port));
                host.is_some_and(|host| {
                    normalize_host(host).as_deref() == Some(host) && hosts.matches(host)
                })
            }
        }
    }
}

impl FromStr for Origin {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        if text == "*" {
            return Ok(Self::Any);
        }
        let wrong = || {
            format!(
                "{} is not an origin such as \"https://app.example.com\" or \"https://*.example.com\"",
                quoted(text)
            )
        };
        // Browser extensions and app shells use schemes other than http, so any is accepted.
        let url = Url::parse(text).ok().filter(|url| matches!(url.path(), "" | "/"));
        let url = url.ok_or_else(wrong)?;
        let host = url.host_str().ok_or_else(wrong)?;
        if !host.contains('*') {
            return Ok(Self::Exact(url[..Position::BeforePath].to_owned()));
        }
        // `*.com` would let any site use the callers' cookies.
        if host.matches('.').count() < 2 && host != "*.localhost" {
            return Err(wrong());
        }
        Ok(Self::Subdomains {
            scheme: url.scheme().into(),
            hosts: host.parse().map_err(|_| wrong())?,
            port: url[Position::AfterHost..Position::BeforePath].into(),
        })
    }
}

/// An address or a CIDR range, with host bits cleared and IPv4-mapped IPv6 turned into IPv4.
pub(crate) fn parse_range(text: &str) -> Result<IpNet, String> {
    let text = text.trim();
    let range = text.parse().or_else(|_| text.parse::<IpAddr>().map(IpNet::from));
    let range = range.map_err(|_| {
        format!("{} is not an address or range such as 203.0.113.7 or 10.0.0.0/8", quoted(text))
    })?;
    let mapped = match range {
        IpNet::V6(range) => range.addr().to_ipv4_mapped().zip(range.prefix_len().checked_sub(96)),
        IpNet::V4(_) => None,
    };
    let mapped = mapped.and_then(|(address, length)| Ipv4Net::new(address, length).ok());
    Ok(mapped.map_or(range, IpNet::V4).trunc())
}

pub(super) fn ranges<'de, D: Deserializer<'de>>(from: D) -> Result<Vec<IpNet>, D::Error> {
    let texts = Vec::<String>::deserialize(from)?;
    texts.iter().map(|text| parse_range(text).map_err(de::Error::custom)).collect()
}
