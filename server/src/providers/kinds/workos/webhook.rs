//! WorkOS's signed webhooks.

use std::{future::ready, time::Duration};

use aws_lc_rs::hmac;
use chrono::Utc;
use futures_util::future::LocalBoxFuture;

use crate::{
    domain::{Denial, Secret},
    providers::{Delivery, RevocationEvent, Webhook},
};

/// As in WorkOS's own SDK.
const TOLERANCE_MILLIS: u64 = 180_000;

pub(super) struct SignedWebhook {
    pub provider: String,
    pub secret: Secret,
    pub lifetime: Duration,
}

impl SignedWebhook {
    fn parse(&self, delivery: &Delivery<'_>) -> Result<Option<RevocationEvent>, Denial> {
        self.check_signature(delivery).map_err(|why| Denial::InvalidToken(why.into()))?;
        let event = delivery.json()?;
        let subject = event["data"]["id"].as_str();
        let revoked = match event["event"].as_str() {
            // A deleted user gets no new tokens, so it is safe to revoke all that were issued until
            // now.
            Some("user.deleted") => Some(RevocationEvent::of_user(
                &self.provider,
                subject,
                Utc::now(),
                event["id"].to_string(),
            )),
            Some("session.revoked") => {
                Some(RevocationEvent::of_session(&self.provider, subject, self.lifetime))
            }
            _ => None,
        };
        revoked.transpose()
    }

    fn check_signature(&self, delivery: &Delivery<'_>) -> Result<(), &'static str> {
        let header = delivery.header("workos-signature").unwrap_or_default();
        let part = |prefix| header.split(',').find_map(|part| part.trim().strip_prefix(prefix));
        let signature = part("v1=").and_then(|text| hex::decode(text).ok());
        let (time, signature) = part("t=").zip(signature).ok_or("the webhook is not signed")?;

        let key = hmac::Key::new(hmac::HMAC_SHA256, self.secret.expose().as_bytes());
        hmac::verify(&key, &[time.as_bytes(), b".", delivery.body].concat(), &signature)
            .map_err(|_| "the webhook's signature does not match")?;
        let is_recent =
            |sent: i64| sent.abs_diff(Utc::now().timestamp_millis()) <= TOLERANCE_MILLIS;
        match time.parse().is_ok_and(is_recent) {
            true => Ok(()),
            false => Err("the webhook was signed over 3 minutes from this node's time"),
        }
    }
}

impl Webhook for SignedWebhook {
    fn read<'a>(
        &'a self,
        delivery: &'a Delivery<'a>,
    ) -> LocalBoxFuture<'a, Result<Option<RevocationEvent>, Denial>> {
        Box::pin(ready(self.parse(delivery)))
    }
}
