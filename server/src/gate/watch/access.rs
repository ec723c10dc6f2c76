//! Waiting for the moment at which a watched request loses its access.

use std::{
    pin::pin,
    time::{Duration, Instant},
};

use chrono::Utc;
use futures_util::future::{Fuse, FusedFuture, FutureExt, LocalBoxFuture};
use tokio::time::sleep;

use super::Watch;
use crate::{
    domain::Denial,
    gate::{Policy, decision::recheck::Ends},
    live::{CloseReason, Kind, LiveConnection},
    providers::AuthResult,
    store::tables::revocations::RevocationKind,
};

impl Watch {
    /// Resolves when Doorward must close the connection, and says why.
    pub(super) async fn until_closed(
        &mut self,
        connection: &LiveConnection,
        kind: Kind,
    ) -> CloseReason {
        let mut changes = self.gate.decider().replica.subscribe();
        let settings = self.gate.policy().settings.connections;
        let mut heartbeat = pin!(sleep(settings.heartbeat.0));
        let mut next_recheck = Instant::now() + settings.recheck.0;
        // Polled together with the other events, so that a slow provider cannot delay a revocation.
        let mut recheck: Fuse<LocalBoxFuture<'static, AuthResult>> = Fuse::terminated();
        loop {
            let policy = self.gate.policy();
            let settings = policy.settings.connections;
            let valid_for = match self.check(&policy, kind) {
                Ok(valid_for) => {
                    valid_for.min(next_recheck.saturating_duration_since(Instant::now()))
                }
                Err(close_reason) => return close_reason,
            };
            if next_recheck <= Instant::now() {
                next_recheck = Instant::now() + settings.recheck.0;
                if recheck.is_terminated() {
                    recheck = self.ask_provider(&policy).fuse();
                }
            }
            drop(policy);

            tokio::select! {
                biased;
                _ = changes.changed() => {}
                () = sleep(valid_for) => {}
                result = &mut recheck => {
                    if let Err(denial) = self.apply_recheck(result, kind) {
                        return denial.into();
                    }
                }
                () = &mut heartbeat => {
                    match (connection.heartbeat(kind), &self.registration) {
                        (Err(close_reason), _) => return close_reason,
                        (Ok(true), Some(registration)) => registration.seen(Utc::now()),
                        _ => {}
                    }
                    heartbeat.set(sleep(settings.heartbeat.0));
                }
            }
        }
    }

    /// Returns how long the result holds, if nothing changes.
    pub(super) fn check(&mut self, policy: &Policy, kind: Kind) -> Result<Duration, CloseReason> {
        let ends = ends(kind);
        // A download gets `shutdown_timeout` to finish, like any other request.
        if ends == Ends::OnAnyDenial && self.gate.is_draining() {
            return Err(CloseReason::SHUTDOWN);
        }
        let (decider, now) = (self.gate.decider(), Utc::now());
        if let Some(registration) = &self.registration {
            let mut id = uuid::Uuid::encode_buffer();
            let id = registration.id.0.hyphenated().encode_lower(&mut id);
            if decider.replica.tables().revoked(RevocationKind::Connection, "", id).is_some() {
                return Err(CloseReason::DISCONNECTED);
            }
        }

        let ends_at = decider.recheck(policy, &mut self.request, ends, now)?;
        let mut valid_for =
            ends_at.map_or(Duration::MAX, |end| (end - now).to_std().unwrap_or_default());
        if ends == Ends::OnAnyDenial {
            let staleness = decider.replica.staleness(Instant::now());
            valid_for = valid_for.min(policy.settings.max_stale.0.saturating_sub(staleness));
        }
        Ok(valid_for.saturating_add(Duration::from_millis(1)))
    }

    /// Asks the provider of the current policy, since a reload may have changed its keys.
    fn ask_provider(&self, policy: &Policy) -> LocalBoxFuture<'static, AuthResult> {
        let identity = &self.request.identity;
        let provider = policy.provider(identity.provider()).map(|one| one.provider.clone());
        let (presented, current) = (self.request.presented.clone(), identity.principal.clone());
        Box::pin(async move {
            match provider.zip(presented) {
                Some((provider, presented)) => {
                    provider.recheck(&presented.credential, &current).await
                }
                None => AuthResult::Accepted(current),
            }
        })
    }

    fn apply_recheck(&mut self, result: AuthResult, kind: Kind) -> Result<(), Denial> {
        let expires_at = self.request.identity.principal.expires_at;
        let has_expired = expires_at.is_some_and(|end| end <= Utc::now());
        match result {
            AuthResult::Accepted(principal) => {
                // The handler already has the old tenant, and cannot be told that it changed.
                let renewed = self.gate.decider().identify(principal);
                let current = self.request.identity.tenant_id;
                if current.is_some() && renewed.tenant_id != current {
                    return Err(Denial::Forbidden("the caller's tenant has changed".into()));
                }
                self.request.identity = renewed;
                Ok(())
            }
            // A provider rejects every expired credential, so this says nothing about revocation.
            AuthResult::Rejected(_) if has_expired && ends(kind) == Ends::OnWithdrawal => Ok(()),
            AuthResult::Rejected(denial) => Err(denial),
            AuthResult::NotMine => {
                Err(Denial::InvalidToken("its provider no longer takes it".into()))
            }
            // A provider's outage does not close connections.
            AuthResult::Unavailable(_) => Ok(()),
        }
    }
}

fn ends(kind: Kind) -> Ends {
    if kind == Kind::Response { Ends::OnWithdrawal } else { Ends::OnAnyDenial }
}
