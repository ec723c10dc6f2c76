//! The tenants and users that have a rate limit.

use serde::{Deserialize, Serialize};
use uuid::Uuid;

use crate::domain::{Identity, TenantId};

/// Whose rate limit a request counts against.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Subject {
    Tenant(TenantId),
    /// The first half of a digest of the provider and user.
    User(Uuid),
}

impl Subject {
    pub(crate) fn of(identity: &Identity) -> Self {
        let user = || {
            let digest = identity.principal.user_digest().0;
            Self::User(Uuid::from_bytes(std::array::from_fn(|index| digest[index])))
        };
        identity.tenant_id().map_or_else(user, Self::Tenant)
    }
}
