//! `x-auth-token`: the caller's identity, signed, so that a backend need not trust the network.

use std::sync::Arc;

use actix_web::{HttpResponse, http::header, web};
use aws_lc_rs::{rand::SystemRandom, signature::KeyPair};
use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD};
use chrono::Utc;
use quick_cache::sync::Cache;
use serde_json::{Value, json};

use crate::{
    config::Settings,
    domain::{Digest, Identity},
    store::Keyring,
};

const LIFETIME_SECONDS: i64 = 60;
/// Signing costs more than the rest of a request, so a token is reused for this long.
const REUSE_SECONDS: i64 = 20;

pub(super) struct IdentityTokens {
    keyring: Arc<Keyring>,
    /// Tokens and their signing times, keyed by a digest of their claims.
    issued: Cache<Digest, (Arc<str>, i64)>,
}

impl IdentityTokens {
    pub(super) fn new(keyring: Arc<Keyring>) -> Self {
        Self { keyring, issued: Cache::new(20_000) }
    }

    pub(super) fn issue(
        &self,
        identity: &Identity,
        audience: &str,
        settings: &Settings,
    ) -> Option<Arc<str>> {
        let keyring = &self.keyring;
        let issuer = settings.public_url.as_ref().map_or("doorward", |url| url.base());
        let claims_digest = Digest::of(serde_json::to_vec(&(identity, audience, issuer)).ok()?);
        let now = Utc::now().timestamp();
        if let Some((token, signed_at)) = self.issued.get(&claims_digest)
            && (0..REUSE_SECONDS).contains(&(now - signed_at))
        {
            return Some(token);
        }

        let mut claims = serde_json::to_value(identity).ok()?;
        let subject =
            identity.user_id().map(str::to_owned).or_else(|| Some(identity.key_id()?.to_string()));
        let expiry = identity
            .expires_at()
            .map_or(i64::MAX, |end| end.timestamp() + 1)
            .min(now + LIFETIME_SECONDS);
        let registered =
            json!({ "iss": issuer, "aud": audience, "sub": subject, "iat": now, "exp": expiry });
        claims.as_object_mut()?.extend(registered.as_object()?.clone());

        let header = json!({ "alg": "ES256", "typ": "JWT", "kid": public_key(keyring)["kid"] });
        let signed =
            [header, claims].map(|part| URL_SAFE_NO_PAD.encode(part.to_string())).join(".");
        let signature = keyring.signing.sign(&SystemRandom::new(), signed.as_bytes()).ok()?;
        let token: Arc<str> = format!("{signed}.{}", URL_SAFE_NO_PAD.encode(signature)).into();
        self.issued.insert(claims_digest, (token.clone(), now));
        Some(token)
    }
}

pub(super) async fn key_set(tokens: web::Data<IdentityTokens>) -> HttpResponse {
    HttpResponse::Ok()
        .insert_header((header::CACHE_CONTROL, "public, max-age=300"))
        .json(json!({ "keys": [public_key(&tokens.keyring)] }))
}

fn public_key(keyring: &Keyring) -> Value {
    // An uncompressed point: a tag byte, then both coordinates.
    let point = keyring.signing.public_key().as_ref();
    let [x, y] = [&point[1..33], &point[33..]].map(|part| URL_SAFE_NO_PAD.encode(part));
    let id = URL_SAFE_NO_PAD.encode(&Digest::of(point).0[..12]);
    json!({ "kty": "EC", "crv": "P-256", "alg": "ES256", "use": "sig", "kid": id, "x": x, "y": y })
}
