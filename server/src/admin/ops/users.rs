//! Users: suspending them, and revoking what was issued to them.

use chrono::{SubsecRound, Utc};
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};
use uuid::Uuid;

use super::input;
use crate::{
    admin::{Admin, AdminError, AuditDetails, FRESHNESS, Result},
    domain::{
        Time,
        text::{is_identifier, quoted},
    },
    providers::{API_KEY, kinds::dev},
    store::{
        Page,
        tables::{
            revocations::{Revocation, RevocationKind},
            users::{User, UserFilter},
        },
    },
};

#[derive(Default, Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
pub(crate) struct UserQuery {
    pub provider: Option<String>,
    /// Part of an email address or name, or a whole user id.
    pub search: Option<String>,
    pub limit: Option<u32>,
    pub cursor: Option<String>,
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct UserChanges {
    /// Suspending closes the user's open connections.
    pub suspended: bool,
}

/// A provider, and exactly one thing to revoke.
#[derive(Clone, Default, Deserialize, Serialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct NewRevocation {
    pub provider: String,
    /// Everything issued to this user until now.
    pub user_id: Option<String>,
    pub session_id: Option<String>,
    /// A token's `jti`.
    pub token_id: Option<String>,
}

#[derive(Serialize, ToSchema)]
pub(crate) struct Revoked {
    #[serde(flatten)]
    pub what: NewRevocation,
    #[schema(value_type = String, format = DateTime)]
    pub revoked_at: Time,
}

impl Admin {
    pub(crate) async fn users(&self, query: &UserQuery) -> Result<Page<User>> {
        let filter = UserFilter {
            id: None,
            provider: input::filter("provider", query.provider.as_deref())?,
            search: input::filter("search", query.search.as_deref())?,
        };
        let page = input::page(query.limit, query.cursor.as_deref())?;
        let _ = tokio::time::timeout(FRESHNESS, self.gate.services().users.flush()).await;
        self.read(move |conn| Ok(User::list(conn, &filter, &page)?)).await
    }

    pub(crate) async fn user(&self, id: Uuid) -> Result<User> {
        self.read(move |conn| User::find(conn, id).map_err(AdminError::missing("user"))).await
    }

    pub(crate) async fn update_user(&self, id: Uuid, changes: &UserChanges) -> Result<User> {
        let suspended = changes.suspended;
        self.change(move |conn| {
            let user = User::find(conn, id).map_err(AdminError::missing("user"))?;
            if user.suspended == suspended {
                return Ok((user, None));
            }
            let suspension = lasting(RevocationKind::Suspension, &user.provider, &user.user_id);
            let event = match suspended {
                true => suspension.save(conn).map(|_| "admin.user_suspended")?,
                false => suspension.delete(conn).map(|_| "admin.user_restored")?,
            };
            let who = Some((user.provider.clone(), Some(user.user_id.clone())));
            let note = AuditDetails {
                user: who,
                ..AuditDetails::new(event, user.email.clone().unwrap_or_default())
            };
            Ok((User { suspended, ..user }, Some(note)))
        })
        .await
    }

    pub(crate) async fn revoke(&self, what: &NewRevocation) -> Result<Revoked> {
        let (revocation, note) = self.revocation(what, "admin.revocation_created")?;
        let revoked = Revoked { what: what.clone(), revoked_at: revocation.revoked_at };
        self.change(move |conn| Ok((revoked, revocation.save(conn)?.then_some(note)))).await
    }

    /// The way back for a mistake, and for a user whose tokens have no `iat` to show they are new.
    pub(crate) async fn lift_revocation(&self, what: &NewRevocation) -> Result<()> {
        let (revocation, note) = self.revocation(what, "admin.revocation_lifted")?;
        self.change(move |conn| match revocation.delete(conn)? {
            true => Ok(((), Some(note))),
            false => Err(AdminError::NotFound("revocation")),
        })
        .await
    }

    fn revocation(
        &self,
        what: &NewRevocation,
        event: &'static str,
    ) -> Result<(Revocation, AuditDetails)> {
        // A misspelt provider would be accepted and revoke nothing.
        let policy = self.gate.policy();
        let is_known = policy.provider(&what.provider).is_some()
            || (what.provider == dev::NAME && policy.settings.dev);
        if !is_known || what.provider == API_KEY {
            return Err(AdminError::invalid(
                "provider",
                format!("{} is not one that signs users in", quoted(&what.provider)),
            ));
        }
        let (kind, field, subject) = match (&what.user_id, &what.session_id, &what.token_id) {
            (Some(id), None, None) => (RevocationKind::User, "user_id", id),
            (None, Some(id), None) => (RevocationKind::Session, "session_id", id),
            (None, None, Some(id)) => (RevocationKind::Token, "token_id", id),
            _ => {
                return Err(AdminError::malformed(
                    "give exactly one of user_id, session_id and token_id",
                ));
            }
        };
        if !is_identifier(subject) {
            return Err(AdminError::invalid(
                field,
                "must be 1 to 512 bytes, with no control characters or outer spaces",
            ));
        }

        let revocation = lasting(kind, &what.provider, subject);
        let note = AuditDetails {
            user: Some((what.provider.clone(), what.user_id.clone())),
            ..AuditDetails::new(event, format!("{} {subject}", kind.as_str()))
        };
        Ok((revocation, note))
    }
}

/// Nobody knows how long the revoked credentials would have lived, so the row stays.
fn lasting(kind: RevocationKind, provider: &str, subject: &str) -> Revocation {
    Revocation {
        kind,
        provider: provider.into(),
        subject: subject.into(),
        revoked_at: Utc::now().trunc_subsecs(6),
        expires_at: None,
    }
}
