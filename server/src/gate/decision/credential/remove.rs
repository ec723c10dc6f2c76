//! Keeping the used credential, and every Doorward key, from the app. The app's own credentials
//! pass.

use actix_web::{
    dev::RequestHead,
    http::{
        Uri,
        header::{self, HeaderName, HeaderValue},
    },
};
use percent_encoding::percent_decode_str;

use super::{
    API_KEY_HEADER, PROTOCOL_PREFIX, Presented, QUERY_PREFIX, basic_key, has_key_prefix,
    has_key_word,
};
use crate::{
    config::CredentialPlace,
    domain::ApiKey,
    gate::Route,
    headers::{bearer, subprotocols},
};

/// In the usual places for a credential, anything that starts with `dw_` is removed. Elsewhere only
/// a whole key is, so that a value such as `?table=dw_sales` passes.
pub(crate) struct CredentialFilter<'a> {
    /// The key or token that the gate used. Cookies are removed by name instead.
    used: Option<&'a [u8]>,
    keeps_all: bool,
}

impl<'a> CredentialFilter<'a> {
    pub(crate) fn new(route: &Route, presented: Option<&'a Presented>) -> Self {
        let used = presented.filter(|it| it.place != CredentialPlace::Cookie);
        Self {
            used: used.map(|it| it.credential.expose().as_bytes()),
            keeps_all: route.settings.keep_credential,
        }
    }

    pub(crate) fn removes_header(&self, name: &HeaderName, value: &HeaderValue) -> bool {
        let value = value.as_bytes();
        if self.keeps_all {
            false
        } else if name == header::AUTHORIZATION {
            bearer(value).is_some_and(|token| self.is_credential(token))
                || basic_key(value).is_some_and(|key| self.is_credential(&key))
                || has_key_word(value)
                || ApiKey::appears_in(value)
        } else if name == API_KEY_HEADER {
            self.is_credential(value) || has_key_word(value) || ApiKey::appears_in(value)
        } else {
            ApiKey::appears_in(value)
        }
    }

    pub(crate) fn removes_cookie(&self, pair: &[u8]) -> bool {
        !self.keeps_all && ApiKey::appears_in(pair)
    }

    /// The query without credentials, or `None` if it holds none.
    pub(crate) fn clean_query(&self, query: &str) -> Option<String> {
        let holds_credential = |pair: &str| {
            let decoded = std::borrow::Cow::from(percent_decode_str(pair));
            let value = decoded.strip_prefix(QUERY_PREFIX.as_bytes());
            value.is_some_and(|value| self.is_credential(value)) || ApiKey::appears_in(&decoded)
        };
        if self.keeps_all || !query.split('&').any(holds_credential) {
            return None;
        }
        let kept: Vec<_> = query.split('&').filter(|pair| !holds_credential(pair)).collect();
        Some(kept.join("&"))
    }

    /// Removes credentials from the query and the WebSocket subprotocols.
    ///
    /// Returns the removed subprotocol if it was the only one offered. The response must then name
    /// it, because a browser closes a socket on which the server chose none of those it offered.
    pub(crate) fn clean_target(&self, head: &mut RequestHead) -> Option<HeaderValue> {
        if let Some(query) = head.uri.query().and_then(|query| self.clean_query(query)) {
            let separator = if query.is_empty() { "" } else { "?" };
            let mut parts = head.uri.clone().into_parts();
            parts.path_and_query = format!("{}{separator}{query}", head.uri.path()).parse().ok();
            head.uri = Uri::from_parts(parts).unwrap_or_default();
        }
        if self.keeps_all || !head.headers.contains_key(header::SEC_WEBSOCKET_PROTOCOL) {
            return None;
        }

        let holds_credential = |name: &&str| {
            let token = name.strip_prefix(PROTOCOL_PREFIX);
            token.is_some_and(|token| self.is_credential(token.as_bytes()))
                || ApiKey::appears_in(name.as_bytes())
        };
        let (removed, kept): (Vec<_>, Vec<_>) =
            subprotocols(&head.headers).partition(holds_credential);
        let removed = HeaderValue::from_str(removed.first()?).ok();
        let kept = HeaderValue::from_str(&kept.join(", ")).ok().filter(|kept| !kept.is_empty());
        head.headers.remove(header::SEC_WEBSOCKET_PROTOCOL);
        let Some(kept) = kept else { return removed };
        head.headers.insert(header::SEC_WEBSOCKET_PROTOCOL, kept);
        None
    }

    fn is_credential(&self, text: &[u8]) -> bool {
        let text = text.trim_ascii();
        self.used == Some(text) || has_key_prefix(text)
    }
}
