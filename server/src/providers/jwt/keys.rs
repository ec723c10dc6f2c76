//! Keys that check signatures. Each is tied to its algorithms, whatever a token's header claims.

use std::sync::atomic::{AtomicI64, Ordering::Relaxed};

use jsonwebtoken::{
    Algorithm::{self, *},
    DecodingKey,
    crypto::aws_lc::DEFAULT_PROVIDER,
};
use serde_json::Value;

use super::Token;
use crate::domain::{Secret, Time};

pub(crate) struct Key {
    pub(super) id: Option<String>,
    /// The JWK it was made from, by which a refresh recognises it.
    pub(super) source: Value,
    algorithms: Vec<Algorithm>,
    material: DecodingKey,
    /// In Unix milliseconds. Cached tokens look here, so they stop counting when their key does.
    trusted_until: AtomicI64,
}

impl Key {
    pub(super) fn from_secret(secret: &Secret) -> Option<Self> {
        Some(Self {
            id: None,
            source: Value::Null,
            algorithms: vec![HS256, HS384, HS512],
            material: DecodingKey::from_secret(secret.expose().as_bytes()).ok()?,
            trusted_until: AtomicI64::new(i64::MAX),
        })
    }

    /// `None` for a key that is not for signatures, of an unknown type, or symmetric: a secret
    /// that is published is none.
    pub(super) fn from_jwk(jwk: &Value) -> Option<Self> {
        let text = |name| jwk.get(name).and_then(Value::as_str);
        // Some issuers pad their base64, though RFC 7518 says not to.
        let part = |name| text(name).map(|part| part.trim_end_matches('='));
        let (material, mut algorithms) = match (text("kty")?, text("crv")) {
            ("RSA", _) => (
                DecodingKey::from_rsa_components(part("n")?, part("e")?),
                vec![RS256, RS384, RS512, PS256, PS384, PS512],
            ),
            ("EC", Some("P-256")) => {
                (DecodingKey::from_ec_components(part("x")?, part("y")?), vec![ES256])
            }
            ("EC", Some("P-384")) => {
                (DecodingKey::from_ec_components(part("x")?, part("y")?), vec![ES384])
            }
            ("OKP", Some("Ed25519")) => (DecodingKey::from_ed_components(part("x")?), vec![EdDSA]),
            _ => return None,
        };
        algorithms.retain(|own| text("alg").is_none_or(|name| algorithm(name) == Some(*own)));
        let is_for_signatures = text("use").is_none_or(|purpose| purpose == "sig");
        (is_for_signatures && !algorithms.is_empty()).then_some(Self {
            id: text("kid").map(str::to_owned),
            source: jwk.clone(),
            algorithms,
            material: material.ok()?,
            trusted_until: AtomicI64::new(0),
        })
    }

    pub(super) fn takes(&self, algorithm: Algorithm) -> bool {
        self.algorithms.contains(&algorithm)
    }

    pub(super) fn signed(&self, token: &Token<'_>, algorithm: Algorithm) -> bool {
        // Not the process-wide default, which panics if another crate enables a second backend.
        self.takes(algorithm)
            && (DEFAULT_PROVIDER.verifier_factory)(&algorithm, &self.material).is_ok_and(|check| {
                check.verify(token.signed_part.as_bytes(), &token.signature).is_ok()
            })
    }

    pub(super) fn is_trusted(&self, now: Time) -> bool {
        now.timestamp_millis() < self.trusted_until.load(Relaxed)
    }

    pub(super) fn trust_until(&self, end: Time) {
        self.trusted_until.store(end.timestamp_millis(), Relaxed);
    }
}

/// RFC 9864 renames EdDSA on this curve.
pub(super) fn algorithm(name: &str) -> Option<Algorithm> {
    if name == "Ed25519" { Some(EdDSA) } else { name.parse().ok() }
}
