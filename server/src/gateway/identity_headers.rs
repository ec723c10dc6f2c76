//! The headers that tell a backend who is calling.

use std::borrow::Cow;

use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};

use crate::domain::Identity;

pub(crate) const USER_ID: &str = "x-user-id";
pub(crate) const EMAIL: &str = "x-user-email";
pub(crate) const ROLE: &str = "x-user-role";
pub(crate) const TENANT_ID: &str = "x-tenant-id";
pub(crate) const KEY_ID: &str = "x-api-key-id";
pub(crate) const SCOPES: &str = "x-auth-scopes";
pub(crate) const PROVIDER: &str = "x-auth-provider";
pub(crate) const TOKEN: &str = "x-auth-token";
pub(crate) const SERVICE_KEY: &str = "x-service-key";

/// No client may set any of these.
pub(crate) const ALL: [&str; 9] =
    [USER_ID, EMAIL, ROLE, TENANT_ID, KEY_ID, SCOPES, PROVIDER, TOKEN, SERVICE_KEY];

/// Percent-encoded, along with everything outside ASCII. `%` is included so that decoding gives
/// back the exact text.
const ESCAPED: &AsciiSet = &CONTROLS.add(b'%');

/// Calls `put` with each header that has a value. Values are printable ASCII, whatever the text.
pub(super) fn each(identity: &Identity, mut put: impl FnMut(&'static str, &str)) {
    let mut buffer = uuid::Uuid::encode_buffer();
    for (name, id) in [
        (TENANT_ID, identity.tenant_id().map(|id| id.0)),
        (KEY_ID, identity.key_id().map(|id| id.0)),
    ] {
        if let Some(id) = id {
            put(name, id.hyphenated().encode_lower(&mut buffer));
        }
    }
    let scopes = identity.scopes().join(" ");
    for (name, text) in [
        (PROVIDER, Some(identity.provider())),
        (USER_ID, identity.user_id()),
        (EMAIL, identity.email()),
        (ROLE, identity.role()),
        (SCOPES, Some(scopes.as_str())),
    ] {
        if let Some(text) = text.filter(|text| !text.is_empty()) {
            put(name, &escape(text));
        }
    }
}

fn escape(text: &str) -> Cow<'_, str> {
    let escaped = Cow::from(utf8_percent_encode(text, ESCAPED));
    // Servers trim headers, which would turn the role "admin " into "admin".
    if escaped.trim() == escaped { escaped } else { escaped.replace(' ', "%20").into() }
}
