//! Sessions' records in Postgres.

use actix_session::storage::{SessionKey, SessionStore};
use actix_web::cookie::time;
use chrono::Utc;
use serde::Deserialize;
use serde_json::{Map, Value, json};

use super::{BrowserSessions, Record, SessionCookie, record::SessionRef};
use crate::{domain::Denial, providers::store_failed};

impl BrowserSessions {
    pub(crate) async fn lineage(&self, cookie: &SessionCookie) -> Result<Vec<SessionRef>, Denial> {
        let record = self.load(cookie).await?;
        Ok(record.map(|record| record.lineage(&self.provider)).unwrap_or_default())
    }

    pub(super) async fn load(&self, cookie: &SessionCookie) -> Result<Option<Record>, Denial> {
        let state = self.rows.load(&key(cookie)?).await.map_err(store_failed)?;
        let record = state.and_then(Record::from_state);
        Ok(record.filter(|record| record.client == self.settings.client))
    }

    pub(super) async fn insert(&self, record: &Record) -> Result<SessionCookie, Denial> {
        let key =
            self.rows.save(record.state(), &record.time_left()).await.map_err(store_failed)?;
        Ok(SessionCookie { provider: self.provider.to_string(), key: key.into() })
    }

    /// Does nothing if another node has replaced the refresh token `spent` in the meantime.
    pub(super) async fn update(
        &self,
        cookie: &SessionCookie,
        record: &Record,
        spent: &str,
    ) -> Result<(), Denial> {
        let spent = Some(spent.to_owned());
        let holds_spent =
            move |state| Record::from_state(state).is_some_and(|it| it.refresh_token == spent);
        self.rows.replace_if(&cookie.key, record.state(), holds_spent).await.map_err(store_failed)
    }

    pub(super) async fn delete(&self, cookie: &SessionCookie) -> Result<(), Denial> {
        self.rows.delete(&key(cookie)?).await.map_err(store_failed)
    }
}

fn key(cookie: &SessionCookie) -> Result<SessionKey, Denial> {
    cookie.key.clone().try_into().map_err(store_failed)
}

impl Record {
    fn from_state(mut state: Map<String, Value>) -> Option<Self> {
        Self::deserialize(state.remove("session")?).ok()
    }

    fn state(&self) -> Map<String, Value> {
        Map::from_iter([("session".to_owned(), json!(self))])
    }

    fn time_left(&self) -> time::Duration {
        time::Duration::milliseconds((self.ends_at - Utc::now()).num_milliseconds().max(0))
    }
}
