//! A session's state, as it is stored.

use std::{sync::Arc, time::Duration};

use chrono::Utc;
use serde::{Deserialize, Serialize};

use super::BrowserSessions;
use crate::{
    domain::{Principal, Proof, TenantRef, Time, after},
    providers::client::oauth::Grant,
    store::tables::revocations::{Revocation, RevocationKind},
};

/// For a provider that does not say how long its tokens last.
const DEFAULT_TOKEN_LIFETIME: Duration = Duration::from_secs(3600);
const MAX_LINEAGE: usize = 32;
const MIN_TOKEN_LIFETIME: Duration = Duration::from_secs(1);

/// Has no `Debug`, so that it cannot be logged by accident.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Record {
    pub(super) client: String,
    /// Doorward's own id for the session. It is not secret.
    pub(super) id: String,
    /// The provider's id for the session.
    pub sid: Option<String>,
    pub user_id: String,
    email: Option<String>,
    name: Option<String>,
    tenant: Option<String>,
    roles: Vec<String>,
    scopes: Vec<String>,
    /// The `scope` of the last token response that had one. `scopes` also includes scopes from
    /// claims.
    pub granted_scope: Option<String>,
    /// A refresh does not change this, because that would undo a revocation of the user.
    signed_in_at: Time,
    pub(super) ends_at: Time,
    pub(super) fresh_until: Time,
    pub refresh_token: Option<String>,
    pub id_token: Option<String>,
    /// The sessions that this browser held before, whose sockets may still be open in other tabs.
    #[serde(default)]
    pub(super) replaces: Vec<SessionRef>,
}

/// The parts of a session that are needed to revoke it.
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
        // Without a refresh token, only a new sign-in can show that the user still has access.
        if record.refresh_token.is_none() {
            record.ends_at = record.fresh_until;
        }
        record
    }

    pub(super) fn renew(&mut self, user: Option<Principal>, grant: &Grant) {
        let now = Utc::now();
        let until = (grant.expires_in.map(|life| after(now, life)))
            .or_else(|| user.as_ref()?.expires_at)
            .unwrap_or(after(now, DEFAULT_TOKEN_LIFETIME));
        self.fresh_until = until.max(after(now, MIN_TOKEN_LIFETIME)).min(self.ends_at);
        self.id_token = grant.text("id_token").map(str::to_owned).or(self.id_token.take());

        if let Some(granted) = grant.text("scope") {
            // A refresh may narrow the grant without an ID token that would say so.
            let earlier = self.granted_scope.replace(granted.into()).unwrap_or_default();
            let lists = |list: &str, scope: &str| list.split(' ').any(|it| it == scope);
            self.scopes.retain(|scope| lists(granted, scope) || !lists(&earlier, scope));
        }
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
