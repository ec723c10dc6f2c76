//! Keys that check signatures. Each is tied to its algorithms, whatever a token's header claims.

use std::sync::atomic::{AtomicI64, Ordering::Relaxed};

use aws_lc_rs::signature::{self, ParsedPublicKey, RsaPublicKeyComponents};
use jsonwebtoken::{
    Algorithm::{self, *},
    DecodingKey, DecodingKeyKind,
    crypto::aws_lc::DEFAULT_PROVIDER,
};
use serde_json::Value;

use super::Token;
use crate::domain::{Secret, Time};

pub(crate) struct Key {
    pub(super) id: Option<String>,
    /// The JWK it was made from, by which a refresh recognises it.
    pub(super) source: Value,
    material: Material,
    /// In Unix milliseconds. The token cache checks this, so cached tokens expire with their key.
    trusted_until: AtomicI64,
}

enum Material {
    Secret(DecodingKey),
    /// Parsed once: jsonwebtoken would set an RSA key up again for every token.
    Public(Vec<(Algorithm, ParsedPublicKey)>),
}

impl Key {
    pub(super) fn from_secret(secret: &Secret) -> Option<Self> {
        Some(Self {
            id: None,
            source: Value::Null,
            material: Material::Secret(DecodingKey::from_secret(secret.expose().as_bytes()).ok()?),
            trusted_until: AtomicI64::new(i64::MAX),
        })
    }

    /// `None` for a key that is not for signatures, is of an unknown type, or is symmetric. A
    /// published symmetric key is not secret, so anybody could sign with it.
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
        algorithms
            .retain(|supported| text("alg").is_none_or(|name| algorithm(name) == Some(*supported)));
        let is_for_signatures = text("use").is_none_or(|purpose| purpose == "sig");
        let material = material.ok()?;
        let parsed: Vec<_> =
            algorithms.into_iter().filter_map(|it| Some((it, parse(&material, it)?))).collect();
        (is_for_signatures && !parsed.is_empty()).then_some(Self {
            id: text("kid").map(str::to_owned),
            source: jwk.clone(),
            material: Material::Public(parsed),
            trusted_until: AtomicI64::new(0),
        })
    }

    pub(super) fn supports(&self, algorithm: Algorithm) -> bool {
        match &self.material {
            Material::Secret(_) => matches!(algorithm, HS256 | HS384 | HS512),
            Material::Public(keys) => keys.iter().any(|(supported, _)| *supported == algorithm),
        }
    }

    pub(super) fn verifies(&self, token: &Token<'_>, algorithm: Algorithm) -> bool {
        let (message, signature) = (token.signed_part.as_bytes(), &token.signature);
        match &self.material {
            // Avoids the process-wide default, which panics if another crate enables a second
            // backend.
            Material::Secret(secret) => {
                self.supports(algorithm)
                    && (DEFAULT_PROVIDER.verifier_factory)(&algorithm, secret)
                        .is_ok_and(|check| check.verify(message, signature).is_ok())
            }
            Material::Public(keys) => keys.iter().any(|(supported, key)| {
                *supported == algorithm && key.verify_sig(message, signature).is_ok()
            }),
        }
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

fn parse(key: &DecodingKey, algorithm: Algorithm) -> Option<ParsedPublicKey> {
    let rsa = |parameters| match key.kind() {
        DecodingKeyKind::RsaModulusExponent { n, e } => {
            // Some issuers keep the sign byte that their big integers begin with.
            let n = n.strip_prefix(&[0]).unwrap_or(n);
            RsaPublicKeyComponents { n, e: e.as_slice() }.to_parsed_public_key(parameters).ok()
        }
        DecodingKeyKind::SecretOrDer(_) => None,
    };
    let point = |curve: &'static dyn signature::VerificationAlgorithm| {
        ParsedPublicKey::new(curve, key.try_get_as_bytes().ok()?).ok()
    };
    match algorithm {
        RS256 => rsa(&signature::RSA_PKCS1_2048_8192_SHA256),
        RS384 => rsa(&signature::RSA_PKCS1_2048_8192_SHA384),
        RS512 => rsa(&signature::RSA_PKCS1_2048_8192_SHA512),
        PS256 => rsa(&signature::RSA_PSS_2048_8192_SHA256),
        PS384 => rsa(&signature::RSA_PSS_2048_8192_SHA384),
        PS512 => rsa(&signature::RSA_PSS_2048_8192_SHA512),
        ES256 => point(&signature::ECDSA_P256_SHA256_FIXED),
        ES384 => point(&signature::ECDSA_P384_SHA384_FIXED),
        EdDSA => point(&signature::ED25519),
        _ => None,
    }
}
