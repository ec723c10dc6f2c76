//! Listing and suspending users.

use chrono::Utc;
use doorward_api::{Page, RevocationKind, Saved, User, UserChanges, UserQuery};
use tokio::time::timeout;
use uuid::Uuid;

use super::{FLUSH_TIMEOUT, input};
use crate::{
    admin::{Admin, AdminError, AuditDetails, Result},
    store::tables::{
        revocations::Revocation,
        users::{self, UserFilter},
    },
};

impl Admin {
    pub(crate) async fn users(&self, query: &UserQuery) -> Result<Page<User>> {
        let filter = UserFilter {
            id: None,
            provider: input::filter("provider", query.provider.as_deref())?,
            search: input::filter("search", query.search.as_deref())?,
        };
        let page = input::page(query.limit, query.cursor.as_deref())?;
        let _ = timeout(FLUSH_TIMEOUT, self.services.users.flush()).await;
        self.read(move |conn| Ok(users::list(conn, &filter, &page)?)).await
    }

    pub(crate) async fn user(&self, id: Uuid) -> Result<User> {
        self.read(move |conn| users::find(conn, id).map_err(AdminError::missing("user"))).await
    }

    pub(crate) async fn update_user(&self, id: Uuid, changes: &UserChanges) -> Result<Saved<User>> {
        let suspended = changes.suspended;
        self.change(move |conn| {
            let user = users::find(conn, id).map_err(AdminError::missing("user"))?;
            if user.suspended == suspended {
                return Ok((user, None));
            }
            let suspension = Revocation {
                kind: RevocationKind::Suspension,
                provider: user.provider.clone(),
                subject: user.user_id.clone(),
                revoked_at: Utc::now(),
                expires_at: None,
            };
            let event = match suspended {
                true => suspension.save(conn).map(|_| "admin.user_suspended")?,
                false => suspension.delete(conn).map(|_| "admin.user_restored")?,
            };
            let details = AuditDetails {
                provider: Some(user.provider.clone()),
                user_id: Some(user.user_id.clone()),
                ..AuditDetails::new(event, user.email.clone().unwrap_or_default())
            };
            Ok((User { suspended, ..user }, Some(details)))
        })
        .await
    }
}
