//! Tying `Mcp-Session-Id` to its owner.
//!
//! The client gets the server's id with a MAC of it, its owner and the resource appended. Any node
//! can check that, and there is no table for sessions to fill.

use actix_web::http::header::{HeaderName, HeaderValue};
use aws_lc_rs::hmac;
use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD};
use subtle::ConstantTimeEq;

use crate::{
    domain::{Digest, Identity},
    store::Keyring,
};

pub(super) const HEADER: HeaderName = HeaderName::from_static("mcp-session-id");

pub(super) fn bind(
    id: &HeaderValue,
    owner: &Identity,
    resource: Digest,
    keyring: &Keyring,
) -> Option<HeaderValue> {
    HeaderValue::from_bytes(
        &[id.as_bytes(), b".", tag(id.as_bytes(), owner, resource, keyring).as_bytes()].concat(),
    )
    .ok()
}

/// The server's own id, if the session is the caller's.
pub(super) fn unbind(
    bound: &HeaderValue,
    caller: &Identity,
    resource: Digest,
    keyring: &Keyring,
) -> Option<HeaderValue> {
    let mut parts = bound.as_bytes().rsplitn(2, |byte| *byte == b'.');
    let (given, id) = parts.next().zip(parts.next())?;
    let is_theirs: bool = tag(id, caller, resource, keyring).as_bytes().ct_eq(given).into();
    is_theirs.then(|| HeaderValue::from_bytes(id).ok())?
}

fn tag(id: &[u8], owner: &Identity, resource: Digest, keyring: &Keyring) -> String {
    let key = hmac::Key::new(hmac::HMAC_SHA256, keyring.cookie.signing());
    let key_id = owner.key_id().map(uuid::Uuid::from).unwrap_or_default();
    let message = [
        b"\0mcp session",
        &owner.principal.user_digest().0[..],
        key_id.as_bytes(),
        &resource.0[..],
        id,
    ]
    .concat();
    URL_SAFE_NO_PAD.encode(&hmac::sign(&key, &message).as_ref()[..16])
}
