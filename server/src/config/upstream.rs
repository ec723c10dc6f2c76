//! Where a route's requests go, and the headers that are added for the upstream.

use std::{collections::BTreeMap, fmt, ops::Deref, str::FromStr, sync::Arc};

use actix_web::http::header::{HeaderName, HeaderValue};
use serde::{Deserialize, Deserializer, de};
use url::Position;

use super::HttpUrl;
use crate::{
    domain::{Secret, text::quoted},
    headers::HOP_BY_HOP,
};

const UNIX: &str = "unix:";

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum UpstreamAddress {
    Url(HttpUrl),
    /// `unix:` and the socket's path.
    Unix(Arc<str>),
}

/// One address or more.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Upstreams(Vec<UpstreamAddress>);

/// The values are often secrets, so none is ever printed.
#[derive(Clone, Debug, Default)]
pub(crate) struct UpstreamHeaders(Vec<(HeaderName, Secret)>);

impl UpstreamAddress {
    /// The whole address, without a trailing slash.
    pub(crate) fn as_str(&self) -> &str {
        match self {
            Self::Url(url) => url.base(),
            Self::Unix(address) => address,
        }
    }

    pub(crate) fn url(&self) -> Option<&HttpUrl> {
        match self {
            Self::Url(url) => Some(url),
            Self::Unix(_) => None,
        }
    }

    /// The part that identifies the server. Addresses with the same origin share connections.
    pub(crate) fn origin(&self) -> &str {
        self.url().map_or(self.as_str(), |url| &url[..Position::AfterPort])
    }

    /// The `Host` header to send.
    pub(crate) fn host(&self) -> &str {
        self.url().map_or("localhost", |url| &url[Position::BeforeHost..Position::AfterPort])
    }

    /// Goes in front of every request's path. It is empty or starts with a slash.
    pub(crate) fn base_path(&self) -> &str {
        self.url().map_or("", |url| url.path().trim_end_matches('/'))
    }

    pub(crate) fn socket_path(&self) -> Option<&str> {
        self.as_str().strip_prefix(UNIX)
    }
}

impl FromStr for UpstreamAddress {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        const SOCKET_FORM: &str = "write a Unix socket as unix:/run/app.sock";
        let text = text.trim();
        if let Some(path) = text.strip_prefix(UNIX) {
            return match path.strip_prefix("//").unwrap_or(path) {
                "" => Err(SOCKET_FORM.into()),
                path => Ok(Self::Unix(format!("{UNIX}{path}").into())),
            };
        }
        // This is nginx's form. As a URL, it would name a host called `unix`.
        if text.starts_with("http://unix:/") {
            return Err(SOCKET_FORM.into());
        }
        if text.contains("://") {
            return text.parse().map(Self::Url);
        }
        let authority = text.split('/').next().unwrap_or_default();
        match authority.rsplit_once(':') {
            Some((host, port)) if !host.is_empty() && port.parse::<u16>().is_ok() => {
                format!("http://{text}").parse().map(Self::Url)
            }
            // The URL parser also takes `http:/host`.
            _ => text.parse().map(Self::Url).map_err(|_| {
                "write a full URL such as http://127.0.0.1:3000, or unix:/run/app.sock".into()
            }),
        }
    }
}

impl FromStr for Upstreams {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        Ok(Self(vec![text.parse()?]))
    }
}

impl Deref for Upstreams {
    type Target = [UpstreamAddress];

    fn deref(&self) -> &[UpstreamAddress] {
        &self.0
    }
}

impl fmt::Display for Upstreams {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let addresses: Vec<_> = self.iter().map(UpstreamAddress::as_str).collect();
        f.write_str(&addresses.join(", "))
    }
}

impl<'de> Deserialize<'de> for Upstreams {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        #[derive(Deserialize)]
        #[serde(untagged, expecting = "write a URL in quotes, or a list of them")]
        enum Texts {
            One(String),
            Many(Vec<String>),
        }

        let texts = match Texts::deserialize(from)? {
            Texts::One(text) => vec![text],
            Texts::Many(texts) => texts,
        };
        let mut addresses = Vec::new();
        for text in texts {
            let address: UpstreamAddress = text.parse().map_err(de::Error::custom)?;
            if addresses.contains(&address) {
                return Err(de::Error::custom("an upstream is listed twice: remove one"));
            }
            addresses.push(address);
        }
        if addresses.is_empty() {
            return Err(de::Error::custom("list an upstream, or omit `upstream`"));
        }
        Ok(Self(addresses))
    }
}

impl Deref for UpstreamHeaders {
    type Target = [(HeaderName, Secret)];

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl<'de> Deserialize<'de> for UpstreamHeaders {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        // serde's own message would quote the value.
        let table = BTreeMap::<String, Secret>::deserialize(from).map_err(|_| {
            de::Error::custom("write `headers` as a table of text, such as { X-Name = \"value\" }")
        })?;
        let mut headers: Vec<(HeaderName, Secret)> = Vec::new();
        for (text, value) in table {
            let name: HeaderName = text.parse().map_err(|_| {
                de::Error::custom("a name in `headers` is not valid: use letters, digits and -")
            })?;
            let problem = if HOP_BY_HOP.contains(&name.as_str()) || name == "expect" {
                "is managed by the proxy: remove it"
            } else if headers.iter().any(|(earlier, _)| *earlier == name) {
                "is given twice: remove one"
            } else if HeaderValue::from_str(value.expose()).is_err() {
                "has a line break or control character in its value: remove it"
            } else {
                headers.push((name, value));
                continue;
            };
            return Err(de::Error::custom(format!("the header {} {problem}", quoted(&text))));
        }
        Ok(Self(headers))
    }
}
