use std::sync::{Arc, OnceLock, atomic::AtomicI64};

use super::{Digest, KeyHash, KeyId, TenantId, Time};

/// What a credential proves about its bearer.
///
/// It can be cached, because it holds no access decision: expiry, audience, revocation and
/// authorization are checked again on every request.
pub(crate) struct Principal {
    pub provider: Arc<str>,
    pub proof: Proof,
    pub user_id: Option<String>,
    pub tenant: TenantRef,
    pub email: Option<String>,
    pub name: Option<String>,
    /// The first is the identity's `role`; a route's `roles` may match any.
    pub roles: Vec<String>,
    pub scopes: Arc<[String]>,
    pub session_id: Option<String>,
    pub token_id: Option<String>,
    pub issued_at: Option<Time>,
    pub expires_at: Option<Time>,
    /// `None` for credentials that are made for Doorward alone, such as API keys.
    pub audience: Option<Audience>,
    /// When user sync last looked at this value, in Unix seconds.
    pub synced_at: AtomicI64,
    pub user_digest: OnceLock<Digest>,
}

impl Principal {
    /// A principal with every optional field empty.
    pub(crate) fn new(provider: Arc<str>, proof: Proof) -> Self {
        Self {
            provider,
            proof,
            user_id: None,
            tenant: TenantRef::None,
            email: None,
            name: None,
            roles: Vec::new(),
            scopes: Arc::default(),
            session_id: None,
            token_id: None,
            issued_at: None,
            expires_at: None,
            audience: None,
            synced_at: AtomicI64::new(0),
            user_digest: OnceLock::new(),
        }
    }

    /// A fixed-size key that identifies the user: a digest of the provider and the user id.
    pub(crate) fn user_digest(&self) -> Digest {
        *self.user_digest.get_or_init(|| {
            Digest::of(format!("{}:{}", self.provider, self.user_id.as_deref().unwrap_or_default()))
        })
    }

    pub(crate) fn key_id(&self) -> Option<KeyId> {
        match self.proof {
            Proof::Key { id, .. } => Some(id),
            Proof::Token | Proof::Session => None,
        }
    }
}

/// The kind of credential behind a principal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Proof {
    Key { id: KeyId, hash: KeyHash },
    Token,
    Session,
}

/// How a credential names its tenant.
#[derive(Debug)]
pub(crate) enum TenantRef {
    None,
    Id(TenantId),
    /// Matched to a tenant's `external_id` on each request, since the tenant may be created later.
    External(String),
}

/// The audiences that a token was issued for. MCP routes check `named`; all other routes use
/// `mismatch`.
#[derive(Debug)]
pub(crate) struct Audience {
    pub named: Vec<String>,
    /// Why the provider's own audience rule refuses the token, if it does.
    pub mismatch: Option<String>,
}
