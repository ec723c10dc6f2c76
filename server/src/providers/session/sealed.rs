//! Values that only Doorward can read: in cookies, and in rows that hold tokens.

use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD};
use serde::{Serialize, de::DeserializeOwned};

use crate::{domain::Denial, providers::store_failed, store::Keyring};

/// `value` as cookie-safe text, which only [`open`] with the same `name` can read.
pub(crate) fn seal(
    keyring: &Keyring,
    name: &str,
    value: &impl Serialize,
) -> Result<String, Denial> {
    let json = serde_json::to_vec(value).map_err(store_failed)?;
    let encrypted = keyring.stored.encrypt(name.as_bytes(), &json).map_err(store_failed)?;
    Ok(URL_SAFE_NO_PAD.encode(encrypted))
}

pub(crate) fn open<T: DeserializeOwned>(keyring: &Keyring, name: &str, sealed: &[u8]) -> Option<T> {
    let json = keyring.stored.decrypt(name.as_bytes(), &URL_SAFE_NO_PAD.decode(sealed).ok()?)?;
    serde_json::from_slice(&json).ok()
}
