//! A credential as it was presented, before any provider has looked at it.

use std::{borrow::Cow, sync::OnceLock};

use crate::domain::Digest;

/// Has no `Debug`, so that it cannot be logged by accident.
pub(crate) struct Credential<'r> {
    pub source: Source,
    text: Cow<'r, str>,
    digest: OnceLock<Digest>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Source {
    /// `X-Api-Key`.
    KeyHeader,
    /// `Authorization: Bearer`, or the subprotocol or query parameter of a WebSocket handshake. It
    /// can be an API key or a token.
    Bearer,
    /// The whole `Cookie` header. Each provider looks for its own.
    Cookies,
}

impl<'r> Credential<'r> {
    pub(crate) fn new(source: Source, text: impl Into<Cow<'r, str>>) -> Self {
        Self { source, text: text.into(), digest: OnceLock::new() }
    }

    pub(crate) fn expose(&self) -> &str {
        &self.text
    }

    pub(crate) fn digest(&self) -> &Digest {
        self.digest.get_or_init(|| Digest::of(self.expose()))
    }

    /// The first cookie called `name`, unless it is empty, as a cleared cookie is.
    pub(crate) fn cookie(&self, name: &str) -> Option<&str> {
        let mut cookies = cookie_pairs(self.expose()).filter(|_| self.source == Source::Cookies);
        cookies.find(|(key, _)| *key == name).map(|(_, value)| value).filter(|it| !it.is_empty())
    }

    /// Whether cookies called `name` came with more than one value.
    pub(super) fn has_conflicting_cookies(&self, name: &str) -> bool {
        let cookies = cookie_pairs(self.expose()).filter(|_| self.source == Source::Cookies);
        let mut named = cookies.filter(|(key, _)| *key == name);
        named.next().is_some_and(|first| named.any(|other| other != first))
    }

    /// Whether this is a bearer with the shape of a JWT: JSON in base64, and two dots.
    pub(crate) fn is_bearer_jwt(&self) -> bool {
        self.source == Source::Bearer
            && self.text.starts_with('e')
            && self.text.bytes().filter(|byte| *byte == b'.').count() == 2
    }
}

/// The names and values in a `Cookie` header, with a value's quotes removed.
pub(crate) fn cookie_pairs(header: &str) -> impl Iterator<Item = (&str, &str)> {
    header.split(';').filter_map(|pair| {
        let (name, value) = pair.split_once('=')?;
        let value = value.trim();
        let unquoted = value.strip_prefix('"').and_then(|value| value.strip_suffix('"'));
        Some((name.trim(), unquoted.unwrap_or(value)))
    })
}
