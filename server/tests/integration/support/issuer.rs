//! Tokens, signed here without the library that checks them.

use std::{sync::Arc, time::Duration};

use actix_web::{HttpResponse, http::StatusCode};
use aws_lc_rs::{
    hmac,
    rand::SystemRandom,
    signature::{ECDSA_P256_SHA256_FIXED_SIGNING, EcdsaKeyPair, KeyPair},
};
use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD};
use parking_lot::Mutex;

use super::{Fake, Value, json};

pub const SECRET: &str = "jwt-secret-for-tests-0123456789abcdef";

/// An issuer with a key set that a test can change or break.
pub struct Issuer {
    pub server: Fake,
    keys: Mutex<Vec<(String, EcdsaKeyPair)>>,
    response: Arc<Mutex<(u16, Value)>>,
}

/// The settings of the provider `app`, which accepts [`claims`] signed with [`hs256`]. The text
/// ends inside the provider's TOML table, so a test can append more keys.
pub fn jwt_provider() -> String {
    format!(
        "[providers.app]\nkind = 'jwt'\nissuers = ['https://id.example.com']\n\
         audiences = ['api']\nsecret = '{SECRET}'\n"
    )
}

/// Valid claims with `changes` applied; `null` removes a claim. `exp`, `nbf` and `iat` are offsets
/// in seconds from now.
pub fn claims(changes: Value) -> Value {
    let mut claims = json!({ "iss": "https://id.example.com", "aud": "api", "sub": "user-1", "iat": -5, "exp": 600 });
    let all = claims.as_object_mut().unwrap();
    all.extend(changes.as_object().unwrap().clone());
    all.retain(|_, value| !value.is_null());
    for name in ["exp", "nbf", "iat"] {
        if let Some(offset) = all.get(name).and_then(Value::as_i64) {
            all[name] = json!(chrono::Utc::now().timestamp() + offset);
        }
    }
    claims
}

pub fn hs256(claims: &Value) -> String {
    Issuer::sign_with_secret(&json!({ "alg": "HS256", "typ": "JWT" }), claims, SECRET.as_bytes())
}

impl Issuer {
    /// With the key `first` published.
    pub fn start() -> Self {
        let response = Arc::new(Mutex::new((200, Value::Null)));
        let shared = response.clone();
        let server = Fake::start(move |_, _| {
            let (status, body) = shared.lock().clone();
            async move {
                // Slow enough that concurrent callers find the fetch still in progress.
                tokio::time::sleep(Duration::from_millis(50)).await;
                HttpResponse::build(StatusCode::from_u16(status).unwrap()).json(body)
            }
        });
        let issuer = Self { server, keys: Mutex::default(), response };
        issuer.publish(&["first"]);
        issuer
    }

    pub fn publish(&self, ids: &[&str]) {
        self.answer_with(
            200,
            json!({ "keys": ids.iter().map(|id| self.jwk(id)).collect::<Vec<_>>() }),
        );
    }

    pub fn answer_with(&self, status: u16, body: Value) {
        *self.response.lock() = (status, body);
    }

    pub fn jwk(&self, id: &str) -> Value {
        let point = self.with_key(id, |key| key.public_key().as_ref().to_vec());
        let [x, y] = [&point[1..33], &point[33..]].map(|part| URL_SAFE_NO_PAD.encode(part));
        json!({ "kty": "EC", "crv": "P-256", "alg": "ES256", "kid": id, "x": x, "y": y })
    }

    /// ES256, with the key of this id, published or not.
    pub fn sign(&self, id: &str, claims: &Value) -> String {
        assemble(&json!({ "alg": "ES256", "kid": id }), claims, |message| {
            self.with_key(id, |key| {
                key.sign(&SystemRandom::new(), message).unwrap().as_ref().to_vec()
            })
        })
    }

    pub fn sign_with_secret(header: &Value, claims: &Value, secret: &[u8]) -> String {
        assemble(header, claims, |message| {
            hmac::sign(&hmac::Key::new(hmac::HMAC_SHA256, secret), message).as_ref().to_vec()
        })
    }

    fn with_key<T>(&self, id: &str, then: impl FnOnce(&EcdsaKeyPair) -> T) -> T {
        let mut keys = self.keys.lock();
        if !keys.iter().any(|(own, _)| own == id) {
            keys.push((
                id.into(),
                EcdsaKeyPair::generate(&ECDSA_P256_SHA256_FIXED_SIGNING).unwrap(),
            ));
        }
        then(&keys.iter().find(|(own, _)| own == id).unwrap().1)
    }
}

fn assemble(header: &Value, claims: &Value, sign: impl FnOnce(&[u8]) -> Vec<u8>) -> String {
    let message = [header, claims].map(|part| URL_SAFE_NO_PAD.encode(part.to_string())).join(".");
    format!("{message}.{}", URL_SAFE_NO_PAD.encode(sign(message.as_bytes())))
}
