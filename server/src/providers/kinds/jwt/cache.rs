//! Tokens whose signatures have been checked, by their digests.

use std::sync::Arc;

use quick_cache::sync::Cache;

use super::keys::Key;
use crate::domain::{Digest, Principal, Time};

const CAPACITY: usize = 100_000;

pub(crate) struct TokenCache(Cache<Digest, (Arc<Principal>, Arc<Key>)>);

impl Default for TokenCache {
    fn default() -> Self {
        Self(Cache::new(CAPACITY))
    }
}

impl TokenCache {
    /// `None` once the key that signed the token has been removed from its key set.
    pub(crate) fn get(&self, digest: &Digest, now: Time) -> Option<Arc<Principal>> {
        self.0
            .get(digest)
            .filter(|(_, signer)| signer.is_trusted(now))
            .map(|(principal, _)| principal)
    }

    pub(crate) fn insert(
        &self,
        digest: Digest,
        principal: Principal,
        signer: Arc<Key>,
    ) -> Arc<Principal> {
        let principal = Arc::new(principal);
        self.0.insert(digest, (principal.clone(), signer));
        principal
    }
}
