//! Refreshing a session's token exactly once, however many requests and nodes find it expired.

use chrono::Utc;

use super::{BrowserSessions, GrantPurpose, Record, SessionCookie, store_failed};
use crate::{
    domain::Denial,
    providers::{
        client::oauth::{GrantError, lease_length, persist},
        unavailable,
    },
    store::postgres::leases,
};

impl BrowserSessions {
    /// Loads the session, and refreshes its token if that has expired.
    pub(super) async fn current(&self, cookie: &SessionCookie) -> Result<Record, Denial> {
        let record = self.existing(cookie).await?;
        if Utc::now() < record.fresh_until {
            return Ok(record);
        }
        let (name, limit) =
            (format!("session {}", record.id), lease_length(self.settings.timeout.0));
        let refresh = leases::with_lease(&self.db, &name, limit, self.refresh(cookie));
        self.refreshes.run(refresh).await.map_err(store_failed)?
    }

    async fn refresh(&self, cookie: &SessionCookie) -> Result<Record, Denial> {
        // The previous holder of the lease may have refreshed the token already.
        let mut record = self.existing(cookie).await?;
        if Utc::now() < record.fresh_until {
            return Ok(record);
        }
        let token = record.refresh_token.clone().ok_or_else(ended)?;
        let grant = match self.authority.refresh(&token).await {
            Ok(grant) => grant,
            Err(GrantError::Unavailable(denial)) => return self.observe(Err(denial)),
            Err(GrantError::Refused(error)) => {
                // A node whose lease ran out mid-refresh may have stored a new token since.
                let stored = self.existing(cookie).await?;
                if stored.refresh_token != record.refresh_token {
                    if Utc::now() < stored.fresh_until {
                        return Ok(stored);
                    }
                    return Err(unavailable("another node's refresh is incomplete"));
                }
                self.end(cookie, &record, false).await?;
                return Err(Denial::InvalidSession(
                    format!("the refresh was refused: {error}").into(),
                ));
            }
        };

        // The old refresh token is spent, so the new one is stored even if the rest is unusable.
        record.refresh_token = grant.refresh_token.clone().or(record.refresh_token);
        let identified = self.authority.identify(&grant, GrantPurpose::Refresh(&record)).await;
        let renewed = match identified {
            Ok(Some(user)) if user.user_id.as_ref() != Some(&record.user_id) => {
                Err(Denial::InvalidToken("the refreshed token is another user's".into()))
            }
            user => user.map(|user| record.renew(user, &grant)),
        };
        persist(|| self.update(cookie, &record, &token)).await?;
        self.observe(renewed).map(|()| record)
    }

    async fn existing(&self, cookie: &SessionCookie) -> Result<Record, Denial> {
        self.load(cookie).await?.filter(|record| Utc::now() < record.ends_at).ok_or_else(ended)
    }
}

fn ended() -> Denial {
    Denial::InvalidSession("the session has ended".into())
}
