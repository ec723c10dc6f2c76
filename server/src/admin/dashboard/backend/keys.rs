use std::sync::Arc;

use actix_web::web::Bytes;
use chrono::Utc;
use doorward_api::{
    Bucket, ImportReport, IssuedKey, Key, KeyCutoffs, KeyQuery, KeyRequest, KeyStatus, Page, Range,
    Rotation, Saved,
};
use doorward_app::{
    Outcome, async_trait, backend,
    model::{EXPIRING_WITHIN, ImportMode, ImportProgress, KeySearch, KeyState, UNUSED_AFTER},
};
use uuid::Uuid;

use super::{Dashboard, LIMIT, filter};
use crate::admin::dashboard::problem::id;

#[async_trait(?Send)]
impl backend::Keys for Dashboard {
    async fn keys(&self, search: &KeySearch) -> Outcome<Page<Key>> {
        let (state, now) = (search.state(), Utc::now());
        let query = KeyQuery {
            tenant_id: filter(&search.tenant_id),
            search: filter(&search.q),
            status: state.map(|state| match state {
                KeyState::Active | KeyState::Expiring | KeyState::Unused => KeyStatus::Active,
                KeyState::Expired => KeyStatus::Expired,
                KeyState::Revoked => KeyStatus::Revoked,
            }),
            limit: LIMIT,
            cursor: filter(&search.cursor),
        };
        let cutoffs = KeyCutoffs {
            expires_by: (state == Some(KeyState::Expiring)).then(|| now + EXPIRING_WITHIN),
            idle_since: (state == Some(KeyState::Unused)).then(|| now - UNUSED_AFTER),
        };
        Ok(self.admin.keys(&query, cutoffs).await?)
    }

    async fn key(&self, key: &str) -> Outcome<Key> {
        Ok(self.admin.key(id("key", key)?).await?)
    }

    async fn key_usage(&self, key: Uuid, range: Range) -> Outcome<Vec<Bucket>> {
        Ok(self.admin.key_usage(key.into(), range).await?)
    }

    async fn create_key(
        &self,
        id: Uuid,
        tenant: Uuid,
        request: &KeyRequest,
    ) -> Outcome<Saved<IssuedKey>> {
        Ok(self.admin.create_key(id.into(), tenant.into(), request).await?)
    }

    async fn rotate_key(&self, key: &str, rotation: &Rotation) -> Outcome<Saved<IssuedKey>> {
        Ok(self.admin.rotate_key(id("key", key)?, rotation).await?)
    }

    async fn revoke_key(&self, key: &str) -> Outcome<Saved<()>> {
        Ok(self.admin.revoke_key(id("key", key)?).await?)
    }

    async fn import_keys(
        &self,
        file: Bytes,
        mode: ImportMode,
        progress: Arc<ImportProgress>,
    ) -> Outcome<Saved<ImportReport>> {
        let on_progress = move |done, total| progress.set(done, total);
        Ok(self.admin.import_keys(file, mode == ImportMode::Preview, on_progress).await?)
    }

    fn whoami_url(&self) -> String {
        self.admin.whoami_url(self.host.as_deref())
    }
}
