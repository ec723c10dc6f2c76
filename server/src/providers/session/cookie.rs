//! The session cookie. It is encrypted, so a forged one is rejected without a database query.

use serde::{Deserialize, Serialize};

use super::sealed::open;
use crate::store::Keyring;

pub(crate) const COOKIE: &str = "doorward_session";

/// What the session cookie holds. No token ever reaches the browser.
#[derive(Serialize, Deserialize)]
pub(crate) struct SessionCookie {
    pub provider: String,
    pub(super) key: String,
}

impl SessionCookie {
    pub(crate) fn open(keyring: &Keyring, cookie: &str) -> Option<Self> {
        open(keyring, COOKIE, cookie.as_bytes())
    }
}
