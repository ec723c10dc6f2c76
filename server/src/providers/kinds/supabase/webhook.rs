//! A database webhook on `auth.users`. Its body is the whole row, password hash included, so
//! nothing but the id leaves this file.

use std::future::ready;

use chrono::Utc;
use futures_util::future::LocalBoxFuture;
use serde_json::Value;

use crate::{
    domain::{Denial, Secret, Time},
    providers::{Delivery, RevocationEvent, Webhook},
};

pub(super) struct DatabaseWebhook {
    pub provider: String,
    pub secret: Secret,
}

impl DatabaseWebhook {
    fn parse(&self, delivery: &Delivery<'_>) -> Result<Option<RevocationEvent>, Denial> {
        let bearer = || delivery.header("authorization")?.strip_prefix("Bearer ");
        let secret = delivery.header("x-webhook-secret").or_else(bearer);
        if !secret.is_some_and(|it| self.secret.matches(it)) {
            return Err(Denial::InvalidToken("the webhook's secret is missing or wrong".into()));
        }
        let event = delivery.json()?;
        if event["schema"] != "auth" || event["table"] != "users" {
            return Ok(None);
        }
        let (old, new) = (&event["old_record"], &event["record"]);
        let is_set = |column| !new[column].is_null() && new[column] != old[column];
        let is_ahead =
            |time: &Value| time.as_str().and_then(|it| it.parse::<Time>().ok()) > Some(Utc::now());
        // The event has no id, but the row's own times tell one deletion or ban from another.
        let event_id = match event["type"].as_str() {
            Some("DELETE") => format!("removed {}", old["updated_at"]),
            Some("UPDATE") if is_set("deleted_at") => format!("deleted {}", new["deleted_at"]),
            Some("UPDATE") if is_set("banned_until") && is_ahead(&new["banned_until"]) => {
                format!("banned {}", new["banned_until"])
            }
            _ => return Ok(None),
        };
        let user = old["id"].as_str().or(new["id"].as_str());
        RevocationEvent::of_user(&self.provider, user, Utc::now(), event_id).map(Some)
    }
}

impl Webhook for DatabaseWebhook {
    fn read<'a>(
        &'a self,
        delivery: &'a Delivery<'a>,
    ) -> LocalBoxFuture<'a, Result<Option<RevocationEvent>, Denial>> {
        Box::pin(ready(self.parse(delivery)))
    }
}
