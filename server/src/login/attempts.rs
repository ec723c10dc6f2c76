//! Sign-ins in progress. Each is stored in its own cookie. That way tabs do not disturb each other,
//! only the browser that started a sign-in can finish it, and unauthenticated clients cannot fill a
//! table.

use std::time::Duration;

use actix_web::HttpResponseBuilder;
use chrono::Utc;
use serde::{Deserialize, Serialize};

use super::context::LoginContext;
use crate::{
    domain::{Denial, Digest, Time},
    providers::{
        client::oauth::{ATTEMPT_LIFETIME, Attempt},
        session::sealed::{open, seal},
    },
};

const PREFIX: &str = "doorward_login_";
/// The total size allowed for the cookies of earlier attempts. Proxies reject a request with more
/// than 8 KiB of cookies.
const MAX_EARLIER_LEN: usize = 3000;

#[derive(Serialize, Deserialize)]
pub(super) struct Pending {
    pub provider: String,
    pub attempt: Attempt,
    pub return_to: String,
    pub expires_at: Time,
}

impl Pending {
    pub(super) fn save(
        &self,
        context: &LoginContext,
        response: &mut HttpResponseBuilder,
    ) -> Result<(), Denial> {
        let name = cookie_name(&self.attempt.state);
        let sealed = seal(&context.services.keyring, &name, self)?;
        response.cookie(context.set_cookie(&name, &sealed, ATTEMPT_LIFETIME));

        // Keep the newest attempts and delete the rest. Browsers send the oldest cookie first.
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

    pub(super) fn delete(&self, context: &LoginContext, response: &mut HttpResponseBuilder) {
        response.cookie(context.set_cookie(&cookie_name(&self.attempt.state), "", Duration::ZERO));
    }
}

fn cookie_name(state: &str) -> String {
    format!("{PREFIX}{}", hex::encode(&Digest::of(state).0[..8]))
}

fn is_attempt(name: &str) -> bool {
    name.strip_prefix(PREFIX).is_some_and(|id| id.bytes().all(|byte| byte.is_ascii_hexdigit()))
}
