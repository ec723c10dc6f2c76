//! Tying `Mcp-Session-Id` to its owner.
//!
//! The client gets the server's session id with a MAC appended. The MAC covers the id, its owner
//! and the resource. Any node can verify it, so there is no session table that could fill up.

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
    let tag = tag(id.as_bytes(), owner, resource, keyring);
    HeaderValue::from_bytes(&[id.as_bytes(), b".", tag.as_bytes()].concat()).ok()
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
    if is_theirs { HeaderValue::from_bytes(id).ok() } else { None }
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
