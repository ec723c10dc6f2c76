//! Beginning and ending a session.

use std::time::Duration;

use chrono::Utc;
use tokio::time::timeout;
use url::Url;

use super::{
    BrowserSessions, COOKIE, Callback, GrantPurpose, Record, SessionCookie, record::SessionRef,
    sealed::seal,
};
use crate::{
    domain::Denial,
    providers::{
        RevocationEvent,
        client::oauth::{ATTEMPT_LIFETIME, Attempt, GrantError},
        store_failed, unavailable,
    },
    store::{postgres::leases, tables::revocations::RevocationKind},
};

const CATCH_UP_TIMEOUT: Duration = Duration::from_secs(5);

pub(crate) enum Started {
    Session {
        cookie: String,
        user_id: String,
    },
    /// The provider's session was revoked here, and must end there before a new one can begin.
    SignOutFirst(Url),
}

impl BrowserSessions {
    pub(crate) async fn authorize_url(&self, attempt: &Attempt) -> Result<Url, Denial> {
        self.authority.authorize_url(attempt).await
    }

    pub(crate) async fn start(
        &self,
        callback: &Callback,
        replaces: Vec<SessionRef>,
    ) -> Result<Started, Denial> {
        let redeemed = match self.with_timeout(self.redeem(callback)).await {
            Ok(Err(GrantError::Unavailable(denial))) | Err(denial) => Err(denial),
            Ok(result) => Ok(result),
        };
        let mut record = self.observe(redeemed)?.map_err(GrantError::into_denial)?;
        record.replaces = replaces;

        let is_revoked =
            |sid| self.replica.tables().revoked(RevocationKind::Session, &self.provider, sid);
        if record.sid.as_deref().and_then(is_revoked).is_some() {
            let url = self.logout_url(&record, None).map(Started::SignOutFirst);
            return url.ok_or(Denial::InvalidSession("the provider's session was revoked".into()));
        }
        // The state is marked as used only after the code is redeemed, so that an unauthenticated
        // client's attempts store nothing.
        let name = format!("sign-in {}", callback.attempt.state);
        let first = self.db.run(move |conn| leases::take(conn, &name, ATTEMPT_LIFETIME)).await;
        first.map_err(store_failed)?.ok_or(Denial::BadRequest("the state has been used".into()))?;

        let cookie = self.insert(&record).await?;
        Ok(Started::Session {
            cookie: seal(&self.keyring, COOKIE, &cookie)?,
            user_id: record.user_id,
        })
    }

    /// Ends the session here and, as far as a server can, at the provider. `None` if it had already
    /// ended.
    pub(crate) async fn sign_out(&self, cookie: &SessionCookie) -> Result<Option<Record>, Denial> {
        let Some(record) = self.load(cookie).await? else { return Ok(None) };
        self.end(cookie, &record, self.authority.sid_ends_with_session()).await?;
        // Signing out succeeds even if the provider is down. The failure is logged.
        let _ = self.observe(self.with_timeout(self.authority.revoke(&record)).await.flatten());
        Ok(Some(record))
    }

    pub(crate) fn logout_url(&self, record: &Record, return_to: Option<&str>) -> Option<Url> {
        let configured = self.settings.post_logout_url.as_ref().map(|url| url.as_str());
        self.authority.logout_url(record, return_to.or(configured))
    }

    /// Saves the revocation before deleting the row, because other nodes' caches and open
    /// connections see only the revocation.
    pub(super) async fn end(
        &self,
        cookie: &SessionCookie,
        record: &Record,
        with_sid: bool,
    ) -> Result<(), Denial> {
        let sid = record.sid.as_deref().filter(|_| with_sid);
        let at_provider =
            RevocationEvent::of_session(&self.provider, sid, self.settings.lifetime.0).ok();
        let revocations = record.lineage(&self.provider).into_iter().map(SessionRef::revocation);
        let mut all = revocations.chain(at_provider.map(|event| event.revocation));
        let saved = self.db.run(move |conn| all.try_for_each(|it| it.save(conn).map(drop)));
        saved.await.map_err(store_failed)?;
        self.feed.catch_up(CATCH_UP_TIMEOUT).await.map_err(store_failed)?;
        self.delete(cookie).await
    }

    async fn redeem(&self, callback: &Callback) -> Result<Record, GrantError> {
        let grant = self.authority.redeem(callback).await?;
        let user = self.authority.identify(&grant, GrantPurpose::SignIn(&callback.attempt)).await;
        let user = user.map_err(|denial| match denial.is_outage() {
            true => GrantError::Unavailable(denial),
            false => GrantError::Refused(denial.cause().into_owned()),
        })?;
        match user {
            Some(user) if user.expires_at > Some(Utc::now()) => Ok(Record::new(self, user, &grant)),
            Some(_) => Err(GrantError::Refused("its token has already expired".into())),
            None => Err(GrantError::Unavailable(unavailable("the provider sent no ID token"))),
        }
    }

    async fn with_timeout<T>(&self, call: impl Future<Output = T>) -> Result<T, Denial> {
        let limit = self.settings.timeout;
        timeout(limit.0, call).await.map_err(|_| unavailable(format!("no answer within {limit}")))
    }
}
