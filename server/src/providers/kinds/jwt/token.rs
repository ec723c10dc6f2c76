//! A parsed JWT. Nothing in it can be trusted until its signature is checked.

use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD};
use serde::{Deserialize, de::DeserializeOwned};
use serde_json::{Map, Value};

use crate::domain::{Denial, Time};

pub(crate) struct Token<'t> {
    pub header: Header,
    pub claims: Map<String, Value>,
    pub(super) signed_part: &'t str,
    pub(super) signature: Vec<u8>,
}

#[derive(Deserialize)]
pub(crate) struct Header {
    pub alg: String,
    pub kid: Option<String>,
    pub crit: Option<Value>,
}

/// The names of the claims for the tenant and the role, which no standard defines.
pub(super) struct ClaimNames {
    pub tenant: Option<String>,
    /// By default `role`, then `roles`.
    pub role: Option<String>,
}

impl<'t> Token<'t> {
    pub(crate) fn parse(text: &'t str) -> Result<Self, Denial> {
        let parsed = || {
            let (signed_part, signature) = text.rsplit_once('.')?;
            let (header, claims) = signed_part.split_once('.')?;
            // A signature that does not decode is simply one that does not match.
            let signature = URL_SAFE_NO_PAD.decode(signature).unwrap_or_default();
            Some(Self { header: json(header)?, claims: json(claims)?, signed_part, signature })
        };
        parsed().ok_or(Denial::InvalidToken("the token is not a well-formed JWT".into()))
    }

    /// The claim with this name; failing that, the one at this dotted path.
    pub(crate) fn claim(&self, name: &str) -> Option<&Value> {
        self.claims.get(name).or_else(|| {
            let (first, rest) = name.split_once('.')?;
            rest.split('.').try_fold(self.claims.get(first)?, |value, key| value.get(key))
        })
    }

    /// An empty string counts as absent.
    pub(crate) fn text(&self, name: &str) -> Option<&str> {
        self.claim(name)?.as_str().filter(|text| !text.is_empty())
    }

    /// A claim that may be one string or a list of them.
    pub(crate) fn list(&self, name: &str) -> Vec<&str> {
        match self.claim(name) {
            Some(Value::Array(items)) => items.iter().filter_map(Value::as_str).collect(),
            _ => self.text(name).into_iter().collect(),
        }
    }

    /// Whether this is an OpenID back-channel logout token.
    pub(crate) fn is_logout(&self) -> bool {
        const EVENT: &str = "http://schemas.openid.net/event/backchannel-logout";
        self.claims.get("events").is_some_and(|events| events[EVENT].is_object())
    }

    pub(crate) fn time(&self, name: &str) -> Result<Option<Time>, Denial> {
        /// The end of year 9999, past which RFC 3339 cannot write a time.
        const LATEST: f64 = 253_402_300_799.0;
        let time = |value: &Value| {
            let seconds = value.as_f64()?.clamp(0.0, LATEST);
            Time::from_timestamp_millis((seconds * 1000.0) as i64)
        };
        let wrong = || Denial::InvalidToken(format!("the claim `{name}` is not a time").into());
        self.claims.get(name).map(|value| time(value).ok_or_else(wrong)).transpose()
    }
}

fn json<T: DeserializeOwned>(part: &str) -> Option<T> {
    serde_json::from_slice(&URL_SAFE_NO_PAD.decode(part).ok()?).ok()
}
