//! OpenID back-channel logout.

use std::time::Duration;

use chrono::Utc;
use futures_util::future::LocalBoxFuture;
use serde::Deserialize;

use super::sign_in::RelyingParty;
use crate::{
    domain::{Denial, after},
    providers::{
        Delivery, RevocationEvent, Webhook,
        kinds::jwt::{CLOCK_SKEW, Token},
    },
};

/// For older providers, whose logout tokens have no `exp`.
const DEFAULT_LIFETIME: Duration = Duration::from_secs(300);

#[derive(Deserialize)]
struct Form {
    logout_token: String,
}

impl RelyingParty {
    async fn read_logout(&self, delivery: &Delivery<'_>) -> Result<RevocationEvent, Denial> {
        let bad = |cause: &'static str| Denial::BadRequest(cause.into());
        let form: Form = serde_urlencoded::from_bytes(delivery.body)
            .map_err(|_| bad("the form has no `logout_token`"))?;
        let token = Token::parse(&form.logout_token)?;
        self.discovery.get().await?.tokens.check_issuer_and_signature(&token).await?;
        if !token.is_logout() || token.claims.contains_key("nonce") {
            return Err(bad("the token is not a logout token"));
        }
        if !token.list("aud").contains(&&*self.client.id) {
            return Err(bad("the logout token was issued for another client"));
        }
        let (now, issued_at) =
            (Utc::now(), token.time("iat")?.ok_or(bad("the token has no `iat`"))?);
        let expires_at = token.time("exp")?.unwrap_or(after(issued_at, DEFAULT_LIFETIME));
        if expires_at <= now || issued_at > after(now, DEFAULT_LIFETIME) {
            return Err(bad("the logout token has expired, or comes from the future"));
        }

        let (provider, settings) = (&self.discovery.provider, &self.discovery.settings);
        if token.text("sid").is_some() {
            return RevocationEvent::of_session(
                provider,
                token.text("sid"),
                settings.session_lifetime.0,
            );
        }
        // A logout that is delivered late must not end a session that began after it was issued.
        let at = now.min(after(issued_at, CLOCK_SKEW));
        let event_id = format!("{issued_at} {}", token.text("jti").unwrap_or_default());
        RevocationEvent::of_user(provider, token.text("sub"), at, event_id)
    }
}

impl Webhook for RelyingParty {
    /// The specification wants 400 for a bad token of any kind.
    fn read<'a>(
        &'a self,
        delivery: &'a Delivery<'a>,
    ) -> LocalBoxFuture<'a, Result<Option<RevocationEvent>, Denial>> {
        Box::pin(async {
            self.read_logout(delivery).await.map(Some).map_err(|denial| match denial.is_outage() {
                true => denial,
                false => Denial::BadRequest(denial.cause().into_owned().into()),
            })
        })
    }
}
