//! The public address of a request: telling the upstream about it, and restoring it in redirects.

use actix_web::{
    dev::RequestHead,
    http::header::{self, HeaderMap, HeaderValue},
};
use url::{Position, Url};

use super::head_writer::HeadWriter;
use crate::{
    config::UpstreamAddress,
    gate::{Allowed, Policy, host_of},
};

const MAX_REQUEST_ID_LEN: usize = 200;

pub(in crate::gateway) struct Forwarding<'r> {
    head: &'r RequestHead,
    policy: &'r Policy,
    allowed: &'r Allowed,
    pub(super) is_from_trusted_proxy: bool,
    /// What `strip_prefix` removed from the path.
    prefix: &'r str,
    /// The path for the upstream.
    pub(super) path: &'r str,
}

impl<'r> Forwarding<'r> {
    pub(in crate::gateway) fn of(
        head: &'r RequestHead,
        policy: &'r Policy,
        allowed: &'r Allowed,
    ) -> Self {
        let route = &allowed.route.settings;
        let (prefix, path) = match route.strip_prefix {
            true => route.path.split_prefix(head.uri.path()),
            false => ("", head.uri.path()),
        };
        let is_from_trusted_proxy =
            head.peer_addr.is_some_and(|peer| policy.is_trusted_proxy(peer.ip().to_canonical()));
        let path = if path.is_empty() { "/" } else { path };
        Self { head, policy, allowed, is_from_trusted_proxy, prefix, path }
    }

    /// If the host chose the route, the upstream is told of no other.
    pub(super) fn host_to_preserve(&self) -> Option<&str> {
        if self.allowed.route.settings.preserve_host != Some(true) {
            return None;
        }
        self.allowed.host.as_deref().or(host_of(self.head))
    }

    pub(super) fn put_headers(&self, out: &mut HeadWriter<'_>) {
        // One address only, the one that Doorward checked, so that it cannot be misread.
        if let Some(client) = self.allowed.client {
            out.put("x-forwarded-for", client.to_string());
        }
        out.put("x-forwarded-proto", self.scheme());
        if let Some(host) = self.public_host() {
            out.put("x-forwarded-host", host);
        }
        let outer_prefix = self.outer_prefix();
        if !outer_prefix.is_empty() || !self.prefix.is_empty() {
            out.put("x-forwarded-prefix", [outer_prefix, self.prefix].concat());
        }
        let mut buffer = uuid::Uuid::encode_buffer();
        let own_id = self.allowed.request_id.0.hyphenated().encode_lower(&mut buffer);
        let relayed_id = self.relayed("x-request-id").filter(|id| id.len() <= MAX_REQUEST_ID_LEN);
        out.put("x-request-id", relayed_id.unwrap_or(own_id));
    }

    /// Replaces an upstream's address with the public one, which is all that a client can reach.
    pub(in crate::gateway) fn rewrite_locations(&self, response: &mut HeaderMap) {
        for name in [header::LOCATION, header::CONTENT_LOCATION] {
            if let Some(value) = response.get_mut(name)
                && let Some(public) = value.to_str().ok().and_then(|url| self.to_public(url))
                && let Ok(public) = HeaderValue::from_str(&public)
            {
                *value = public;
            }
        }
    }

    /// Whether a page of this site made the request, while the upstream was told another `Host`.
    /// Many frameworks take that for a forged request.
    pub(in crate::gateway) fn is_same_origin_with_other_host(&self) -> bool {
        let origin = self.head.headers.get(header::ORIGIN).and_then(|it| it.to_str().ok());
        let origin_host = origin.and_then(|origin| origin.split_once("://")).map(|(_, host)| host);
        self.host_to_preserve().is_none()
            && origin_host.is_some()
            && origin_host == self.public_host()
    }

    /// `None` if `location` is not a place that this route leads to.
    fn to_public(&self, location: &str) -> Option<String> {
        let url = match location.starts_with("//") {
            true => Url::parse(&format!("http:{location}")),
            false => Url::parse(location),
        };
        let url = url.ok().filter(|url| matches!(url.scheme(), "http" | "https"))?;
        // The scheme is not compared, since apps take it from `X-Forwarded-Proto`.
        let is_named =
            |it: &&UpstreamAddress| it.host() == &url[Position::BeforeHost..Position::AfterPort];
        let upstream = self.allowed.route.settings.upstreams().iter().find(is_named)?;

        let target = &url[Position::BeforePath..];
        // An app that knows its prefix has already included it.
        let prefix = [self.outer_prefix(), self.prefix].concat();
        let target = match strip_segments(target, upstream.base_path()) {
            Some(target) => strip_segments(target, &prefix).unwrap_or(target),
            None => strip_segments(target, &prefix).filter(|_| !prefix.is_empty())?,
        };
        Some(match &self.policy.settings.public_url {
            Some(public) if self.allowed.route.settings.hosts.is_empty() => {
                format!("{}{}{target}", public.base(), self.prefix)
            }
            _ => format!("{}://{}{prefix}{target}", self.scheme(), self.public_host()?),
        })
    }

    fn scheme(&self) -> &str {
        let own = if self.policy.settings.is_https() { "https" } else { "http" };
        self.relayed("x-forwarded-proto").unwrap_or(own)
    }

    fn public_host(&self) -> Option<&str> {
        match self.allowed.host.as_deref() {
            Some(host) => Some(host),
            None => self.relayed("x-forwarded-host").or(host_of(self.head)),
        }
    }

    /// The prefix that a proxy in front has already removed.
    fn outer_prefix(&self) -> &str {
        let prefix = self.relayed("x-forwarded-prefix").filter(|prefix| prefix.starts_with('/'));
        prefix.unwrap_or_default().trim_end_matches('/')
    }

    /// A header's value, if a trusted proxy sent it.
    fn relayed(&self, name: &str) -> Option<&str> {
        if !self.is_from_trusted_proxy {
            return None;
        }
        self.head.headers.get_all(name).next_back()?.to_str().ok().filter(|it| !it.is_empty())
    }
}

/// `target` without `prefix`, if it starts with those whole segments.
fn strip_segments<'t>(target: &'t str, prefix: &str) -> Option<&'t str> {
    target.strip_prefix(prefix).filter(|rest| rest.is_empty() || rest.starts_with(['/', '?', '#']))
}
