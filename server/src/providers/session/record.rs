//! A session's state, as it is stored.

use std::{sync::Arc, time::Duration};

use actix_session::storage::{SessionKey, SessionStore};
use actix_web::cookie::time;
use chrono::Utc;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};

use super::{BrowserSessions, Ticket, store_failed};
use crate::{
    domain::{Denial, Principal, Proof, TenantRef, Time, after},
    providers::oauth::Grant,
    store::revocations::{Revocation, RevocationKind},
};

/// For a provider that does not say how long its tokens last.
const DEFAULT_TOKEN_LIFE: Duration = Duration::from_secs(3600);
const MAX_LINEAGE: usize = 32;
const MIN_TOKEN_LIFE: Duration = Duration::from_secs(1);

/// Has no `Debug`, so that it cannot be logged by accident.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Record {
    pub(super) client: String,
    /// Doorward's own name for the session. It is no secret.
    pub(super) id: String,
    /// The provider's name for it.
    pub sid: Option<String>,
    pub user_id: String,
    email: Option<String>,
    name: Option<String>,
    tenant: Option<String>,
    roles: Vec<String>,
    scopes: Vec<String>,
    /// A refresh leaves this alone, or it would undo a revocation of the user.
    signed_in_at: Time,
    pub(super) ends_at: Time,
    pub(super) fresh_until: Time,
    pub refresh_token: Option<String>,
    pub id_token: Option<String>,
    /// The sessions that this browser held before, whose sockets may still be open in other tabs.
    #[serde(default)]
    pub(super) replaces: Vec<SessionRef>,
}

/// As much of a session as revoking it takes.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct SessionRef {
    provider: String,
    id: String,
    ends_at: Time,
}

impl Record {
    pub(super) fn new(sessions: &BrowserSessions, mut user: Principal, grant: &Grant) -> Self {
        let now = Utc::now();
        let mut record = Self {
            client: sessions.settings.client.clone(),
            id: uuid::Uuid::new_v4().to_string(),
            sid: user.session_id.take(),
            user_id: user.user_id.take().unwrap_or_default(),
            signed_in_at: now,
            ends_at: after(now, sessions.settings.lifetime.0),
            refresh_token: grant.refresh_token.clone(),
            ..Self::default()
        };
        record.renew(Some(user), grant);
        // With nothing to refresh, only another sign-in can show that the user is still welcome.
        if record.refresh_token.is_none() {
            record.ends_at = record.fresh_until;
        }
        record
    }

    pub(super) fn renew(&mut self, user: Option<Principal>, grant: &Grant) {
        let now = Utc::now();
        let until = (grant.expires_in.map(|life| after(now, life)))
            .or_else(|| user.as_ref()?.expires_at)
            .unwrap_or(after(now, DEFAULT_TOKEN_LIFE));
        self.fresh_until = until.max(after(now, MIN_TOKEN_LIFE)).min(self.ends_at);
        self.id_token = grant.text("id_token").map(str::to_owned).or(self.id_token.take());

        let Some(user) = user else { return };
        self.email = user.email.or(self.email.take());
        self.name = user.name.or(self.name.take());
        (self.roles, self.scopes) = (user.roles, user.scopes.to_vec());
        self.tenant = match user.tenant {
            TenantRef::External(id) => Some(id),
            TenantRef::None | TenantRef::Id(_) => None,
        };
    }

    pub(in crate::providers) fn tenant(&self) -> TenantRef {
        self.tenant.clone().map_or(TenantRef::None, TenantRef::External)
    }

    pub(super) fn principal(&self, provider: &Arc<str>) -> Principal {
        Principal {
            user_id: Some(self.user_id.clone()),
            tenant: self.tenant(),
            email: self.email.clone(),
            name: self.name.clone(),
            roles: self.roles.clone(),
            scopes: self.scopes.as_slice().into(),
            session_id: Some(self.sid.as_ref().unwrap_or(&self.id).clone()),
            token_id: Some(self.id.clone()),
            issued_at: Some(self.signed_in_at),
            expires_at: Some(self.ends_at),
            ..Principal::new(provider.clone(), Proof::Session)
        }
    }

    /// This session and the newest of those that it replaced.
    pub(super) fn lineage(&self, provider: &str) -> Vec<SessionRef> {
        let own =
            SessionRef { provider: provider.into(), id: self.id.clone(), ends_at: self.ends_at };
        let earlier = self.replaces.iter().filter(|it| Utc::now() < it.ends_at).cloned();
        std::iter::once(own).chain(earlier).take(MAX_LINEAGE).collect()
    }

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

impl SessionRef {
    pub(super) fn revocation(self) -> Revocation {
        Revocation {
            kind: RevocationKind::Token,
            provider: self.provider,
            subject: self.id,
            revoked_at: Utc::now(),
            expires_at: Some(self.ends_at),
        }
    }
}

impl BrowserSessions {
    pub(crate) async fn lineage(&self, ticket: &Ticket) -> Result<Vec<SessionRef>, Denial> {
        Ok(self
            .load(ticket)
            .await?
            .map(|record| record.lineage(&self.provider))
            .unwrap_or_default())
    }

    pub(super) async fn load(&self, ticket: &Ticket) -> Result<Option<Record>, Denial> {
        let state = self.rows.load(&key(ticket)?).await.map_err(store_failed)?;
        let record = state.and_then(Record::from_state);
        Ok(record.filter(|record| record.client == self.settings.client))
    }

    pub(super) async fn insert(&self, record: &Record) -> Result<Ticket, Denial> {
        let key =
            self.rows.save(record.state(), &record.time_left()).await.map_err(store_failed)?;
        Ok(Ticket { provider: self.provider.to_string(), key: key.into() })
    }

    /// Does nothing if another node has replaced the refresh token `spent` in the meantime.
    pub(super) async fn update(
        &self,
        ticket: &Ticket,
        record: &Record,
        spent: &str,
    ) -> Result<(), Denial> {
        let spent = Some(spent.to_owned());
        let holds_spent =
            move |state| Record::from_state(state).is_some_and(|it| it.refresh_token == spent);
        self.rows.replace_if(&ticket.key, record.state(), holds_spent).await.map_err(store_failed)
    }

    pub(super) async fn delete(&self, ticket: &Ticket) -> Result<(), Denial> {
        self.rows.delete(&key(ticket)?).await.map_err(store_failed)
    }
}

fn key(ticket: &Ticket) -> Result<SessionKey, Denial> {
    ticket.key.clone().try_into().map_err(store_failed)
}
