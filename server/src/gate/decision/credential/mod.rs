//! Finding the credential in a request, and removing it before the request goes on.

mod find;
mod remove;

use actix_web::http::header::HeaderName;
use base64::{Engine, engine::general_purpose::STANDARD};
pub(crate) use find::{find, missing};
pub(crate) use remove::CredentialFilter;

use crate::{config::CredentialPlace, domain::ApiKey, providers::Credential};

pub(crate) const API_KEY_HEADER: HeaderName = HeaderName::from_static("x-api-key");
const QUERY_PREFIX: &str = "api_key=";
const PROTOCOL_PREFIX: &str = "bearer.";

/// The credential that the gate uses, and where the request carried it.
pub(crate) struct Presented {
    pub credential: Credential<'static>,
    pub place: CredentialPlace,
}

fn has_key_prefix(text: &[u8]) -> bool {
    text.starts_with(ApiKey::PREFIX.as_bytes())
}

/// Whether any word of a header's value starts as a Doorward key does.
fn has_key_word(value: &[u8]) -> bool {
    value.split(u8::is_ascii_whitespace).any(has_key_prefix)
}

/// The part of a Basic `Authorization` value that could be an API key: the password, or the user
/// name if there is no password or only the user name looks like a key.
fn basic_key(value: &[u8]) -> Option<Vec<u8>> {
    let (scheme, encoded) = value.split_at_checked("basic ".len())?;
    if !scheme.eq_ignore_ascii_case(b"basic ") {
        return None;
    }
    let pair = STANDARD.decode(encoded.trim_ascii()).ok()?;
    let mut parts = pair.splitn(2, |byte| *byte == b':').map(<[u8]>::trim_ascii);
    let (user, password) = (parts.next()?, parts.next().unwrap_or_default());
    let is_user = password.is_empty() || (has_key_prefix(user) && !has_key_prefix(password));
    Some(if is_user { user } else { password }.to_vec()).filter(|key| !key.is_empty())
}
