//! Host patterns, and the normal form in which host names are compared.

use std::{borrow::Cow, fmt, str::FromStr};

use crate::domain::text::quoted;

const MAX_HOST_LEN: usize = 260;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum HostPattern {
    Exact(String),
    /// `*.example.com`: every name below this domain, at any depth, but not the domain itself.
    Subdomains(String),
}

impl HostPattern {
    /// `host` must be in the form that [`normalize_host`] returns.
    pub(crate) fn matches(&self, host: &str) -> bool {
        match self {
            Self::Exact(name) => host == name,
            Self::Subdomains(domain) => {
                host.strip_suffix(domain).is_some_and(|labels| labels.ends_with('.'))
            }
        }
    }
}

impl FromStr for HostPattern {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let domain = text.strip_prefix("*.");
        // This also converts an international name to the ASCII form that clients send.
        let parsed = url::Host::parse(domain.unwrap_or(text)).ok().map(|host| host.to_string());
        let Some(name) = parsed.as_deref().and_then(normalize_host) else {
            return Err(format!(
                "{} is not a host: write \"api.example.com\" or \"*.example.com\", \
                 with no scheme, port or path",
                quoted(text)
            ));
        };
        Ok(match domain {
            Some(_) => Self::Subdomains(name.into()),
            None => Self::Exact(name.into()),
        })
    }
}

impl fmt::Display for HostPattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Exact(name) => f.write_str(name),
            Self::Subdomains(domain) => write!(f, "*.{domain}"),
        }
    }
}

/// A `Host` value in lower case, without its port and final dot.
///
/// `None` for anything unusual, such as `a.test:80@b.test`, in which a backend might see another
/// host than the gate does.
pub(crate) fn normalize_host(value: &str) -> Option<Cow<'_, str>> {
    let name = match value.rsplit_once(':') {
        Some((name, port)) if port.bytes().all(|byte| byte.is_ascii_digit()) => name,
        _ => value,
    };
    let name = name.strip_suffix('.').unwrap_or(name);
    let is_label = |label: &str| {
        !label.is_empty()
            && label.bytes().all(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'-' | b'_'))
    };
    if let Some(address) = name.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) {
        return Some(url::Host::<String>::Ipv6(address.parse().ok()?).to_string().into());
    }
    if name.len() > MAX_HOST_LEN || !name.split('.').all(is_label) {
        return None;
    }
    Some(match name.bytes().any(|byte| byte.is_ascii_uppercase()) {
        true => name.to_ascii_lowercase().into(),
        false => name.into(),
    })
}
