//! Expiry, revocation, suspension and blocks. New requests and open connections get the same
//! checks, and their results are never cached.

use std::{net::IpAddr, sync::Arc, time::Instant};

use super::Decider;
use crate::{
    domain::{Denial, Identity, KeyError, Principal, Proof, TenantRef, Time},
    gate::Policy,
    store::{BlockKinds, Tables, tables::revocations::RevocationKind},
};

impl Decider {
    /// A trusted proxy is never blocked: that would block everyone behind it.
    pub(super) fn check_address(
        &self,
        policy: &Policy,
        client: Option<IpAddr>,
        kinds: BlockKinds,
        now: Time,
    ) -> Result<(), Denial> {
        let Some(address) = client.filter(|address| !policy.is_trusted_proxy(*address)) else {
            return Ok(());
        };
        let is_exempt = policy.settings.ip_block.exempts(address);
        self.limits.check_address(address, if is_exempt { BlockKinds::Manual } else { kinds }, now)
    }

    /// Past `max_stale`, this node may have missed revocations, so it accepts no credential.
    pub(super) fn check_freshness(&self, policy: &Policy, now: Instant) -> Result<(), Denial> {
        let limit = policy.settings.max_stale;
        if self.replica.staleness(now) > limit.0 {
            return Err(Denial::StoreUnavailable(
                format!("no word from Postgres for over {limit}").into(),
            ));
        }
        Ok(())
    }

    pub(crate) fn identify(&self, principal: Arc<Principal>) -> Identity {
        let tenant_id = match &principal.tenant {
            TenantRef::None => None,
            TenantRef::Id(id) => Some(*id),
            TenantRef::External(id) => self.replica.tables().tenant_by_external_id(id),
        };
        Identity { principal, tenant_id }
    }

    /// Returns when the credential will expire.
    pub(super) fn check_validity(
        &self,
        identity: &Identity,
        now: Time,
    ) -> Result<Option<Time>, Denial> {
        let tables = self.replica.tables();
        let expires_at = match identity.principal.proof {
            // Rotation can bring a key's expiry forward, so it is read from the replica too.
            Proof::Key { hash, .. } => match tables.key(&hash).filter(|key| !key.revoked) {
                None => return Err(Denial::InvalidApiKey(KeyError::Revoked)),
                Some(key) if key.expires_at.is_some_and(|end| end <= now) => {
                    return Err(Denial::InvalidApiKey(KeyError::Expired));
                }
                Some(key) => key.expires_at,
            },
            Proof::Token | Proof::Session => check_user(&identity.principal, &tables, now)?,
        };
        match identity.tenant_id().map(|id| tables.tenant(id)) {
            Some(None) => Err(Denial::Forbidden("the tenant was deleted".into())),
            Some(Some(tenant)) if tenant.suspended => {
                Err(Denial::Suspended("the tenant is suspended".into()))
            }
            _ => Ok(expires_at),
        }
    }
}

fn check_user(user: &Principal, tables: &Tables, now: Time) -> Result<Option<Time>, Denial> {
    let is_token = user.proof == Proof::Token;
    if let Some(end) = user.expires_at.filter(|end| *end <= now) {
        let cause =
            format!("expired {} s ago by this node's clock", (now - end).num_seconds()).into();
        return Err(if is_token {
            Denial::TokenExpired(cause)
        } else {
            Denial::InvalidSession(cause)
        });
    }

    let revoked_at =
        |kind, subject: &Option<String>| tables.revoked(kind, &user.provider, subject.as_ref()?);
    // Without an issue time, a credential is treated as older than any revocation.
    let predates = |time: Time| user.issued_at.is_none_or(|issued_at| issued_at <= time);
    let cause = if revoked_at(RevocationKind::Token, &user.token_id).is_some() {
        "the token was revoked"
    } else if revoked_at(RevocationKind::Session, &user.session_id).is_some() {
        "the session was ended"
    } else if revoked_at(RevocationKind::User, &user.user_id).is_some_and(predates) {
        "the user was signed out everywhere after it was issued"
    } else if revoked_at(RevocationKind::Suspension, &user.user_id).is_some() {
        return Err(Denial::Suspended("the user is suspended".into()));
    } else {
        return Ok(user.expires_at);
    };
    Err(if is_token {
        Denial::TokenRevoked(cause.into())
    } else {
        Denial::InvalidSession(cause.into())
    })
}
