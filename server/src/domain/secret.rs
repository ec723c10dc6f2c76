use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD};
use secrecy::{ExposeSecret, SecretString};
use serde::Deserialize;
use subtle::ConstantTimeEq;

use super::Digest;

/// Text that must not reach a log: it prints as `[REDACTED]` and compares in constant time.
#[derive(Clone, Debug, Deserialize)]
pub(crate) struct Secret(SecretString);

impl Secret {
    pub(crate) fn new(text: impl Into<String>) -> Self {
        Self(text.into().into())
    }

    pub(crate) fn expose(&self) -> &str {
        self.0.expose_secret()
    }

    /// Compares digests, so that the time taken does not reveal the secret's length either.
    pub(crate) fn matches(&self, candidate: impl AsRef<[u8]>) -> bool {
        Digest::of(self.expose()).0.ct_eq(&Digest::of(candidate).0).into()
    }
}

impl PartialEq for Secret {
    fn eq(&self, other: &Self) -> bool {
        self.matches(other.expose())
    }
}

/// Bytes from the system's cryptographic generator.
#[expect(clippy::expect_used, reason = "no input reaches this, and nothing is safe without it")]
pub(crate) fn random_bytes<const N: usize>() -> [u8; N] {
    let mut bytes = [0; N];
    aws_lc_rs::rand::fill(&mut bytes).expect("the system has no random number generator");
    bytes
}

/// 256 random bits as 43 characters that are safe in URLs, headers and cookies.
pub(crate) fn random_token() -> String {
    URL_SAFE_NO_PAD.encode(random_bytes::<32>())
}
