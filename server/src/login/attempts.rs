//! Sign-ins that have begun. Each lives in a cookie of its own, so that tabs do not disturb each
//! other, only the browser that began one can finish it, and strangers can fill no table.

use std::time::Duration;

use actix_web::HttpResponseBuilder;
use chrono::Utc;
use serde::{Deserialize, Serialize};

use super::context::LoginContext;
use crate::{
    domain::{Denial, Digest, Time},
    providers::{
        client::oauth::{ATTEMPT_LIFE, Attempt},
        session::sealed::{open, seal},
    },
};

const PREFIX: &str = "doorward_login_";
/// For earlier attempts together. Proxies refuse a request whose cookies pass 8 KiB.
const MAX_EARLIER_LEN: usize = 3000;

#[derive(Serialize, Deserialize)]
pub(super) struct Pending {
    pub provider: String,
    pub attempt: Attempt,
    pub return_to: String,
    pub expires_at: Time,
}

impl Pending {
    pub(super) fn keep(
        &self,
        context: &LoginContext,
        response: &mut HttpResponseBuilder,
    ) -> Result<(), Denial> {
        let name = cookie_name(&self.attempt.state);
        let sealed = seal(&context.services.keyring, &name, self)?;
        response.cookie(context.set_cookie(&name, &sealed, ATTEMPT_LIFE));

        // Browsers send the oldest first.
        let mut len = 0;
        for (name, value) in context.cookies().iter().rev().filter(|(name, _)| is_attempt(name)) {
            len += name.len() + value.len();
            if len > MAX_EARLIER_LEN {
                response.cookie(context.set_cookie(name, "", Duration::ZERO));
            }
        }
        Ok(())
    }

    /// The attempt that a callback's `state` names.
    pub(super) fn find(context: &LoginContext) -> Result<Self, Denial> {
        let state = context.query("state").unwrap_or_default();
        let name = cookie_name(&state);
        let read =
            |sealed: String| open::<Self>(&context.services.keyring, &name, sealed.as_bytes());
        let is_live = |it: &Self| it.attempt.state == state && Utc::now() < it.expires_at;
        context.cookie(&name).and_then(read).filter(is_live).ok_or(Denial::BadRequest(
            "this browser began no sign-in with that `state` in the last 15 minutes".into(),
        ))
    }

    pub(super) fn forget(&self, context: &LoginContext, response: &mut HttpResponseBuilder) {
        response.cookie(context.set_cookie(&cookie_name(&self.attempt.state), "", Duration::ZERO));
    }
}

fn cookie_name(state: &str) -> String {
    format!("{PREFIX}{}", hex::encode(&Digest::of(state).0[..8]))
}

fn is_attempt(name: &str) -> bool {
    name.strip_prefix(PREFIX).is_some_and(|id| id.bytes().all(|byte| byte.is_ascii_hexdigit()))
}
