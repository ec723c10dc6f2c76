//! Creating, rotating and revoking API keys.

use std::{collections::HashMap, time::Duration};

use chrono::Utc;
use diesel::PgConnection;
use doorward_api::{
    IssuedKey, Key, KeyCutoffs, KeyQuery, KeyRequest, KeyStatus, Page, Rotation, Saved,
};
use uuid::Uuid;

use super::input;
use crate::{
    admin::{Admin, AdminError, AuditDetails, Result},
    domain::{ApiKey, KeyId, TenantId, after},
    store::{
        Keyring,
        tables::keys::{self, KeyFilter, KeySpec, NewKey},
    },
};

const MAX_GRACE_DAYS: u32 = 365;

impl Admin {
    pub(crate) async fn keys(&self, query: &KeyQuery, cutoffs: KeyCutoffs) -> Result<Page<Key>> {
        let filter = KeyFilter {
            tenant_id: input::id("tenant_id", query.tenant_id.as_deref())?,
            status: query.status,
            search: input::filter("search", query.search.as_deref())?,
            cutoffs,
            ..KeyFilter::default()
        };
        let page = input::page(query.limit, query.cursor.as_deref())?;
        self.flush_rollups().await;
        self.read(move |conn| Ok(keys::list(conn, &filter, &page)?)).await
    }

    pub(crate) async fn key(&self, id: KeyId) -> Result<Key> {
        self.flush_rollups().await;
        self.read(move |conn| keys::find(conn, id).map_err(AdminError::missing("key"))).await
    }

    /// How many active keys each of `tenants` has. Those with none are left out.
    pub(crate) async fn count_active_keys(&self, tenants: Vec<Uuid>) -> Result<HashMap<Uuid, u64>> {
        let counts = self.read(move |conn| Ok(keys::count_active(conn, &tenants)?)).await?;
        Ok(counts.into_iter().map(|(tenant, count)| (tenant, count.unsigned_abs())).collect())
    }

    pub(crate) async fn create_key(
        &self,
        id: KeyId,
        tenant_id: TenantId,
        request: &KeyRequest,
    ) -> Result<Saved<IssuedKey>> {
        let spec = validate(request)?;
        input::check_future("expires_at", spec.expires_at)?;
        let keyring = self.services.keyring.clone();
        self.change(move |conn| {
            let issued = issue(conn, &keyring, id, tenant_id, &spec)?;
            let details =
                audit_details("admin.key_created", &issued.details, issued.details.name.clone());
            Ok((issued, details))
        })
        .await
    }

    /// Revoking a revoked key changes nothing.
    pub(crate) async fn revoke_key(&self, id: KeyId) -> Result<Saved<()>> {
        self.change(move |conn| {
            let key = keys::find(conn, id).map_err(AdminError::missing("key"))?;
            if key.revoked_at.is_some() {
                return Ok(((), None));
            }
            keys::revoke(conn, id, Utc::now())?;
            Ok(((), audit_details("admin.key_revoked", &key, key.name.clone())))
        })
        .await
    }

    /// The new key has the same [`KeySpec`] as the old one.
    pub(crate) async fn rotate_key(
        &self,
        id: KeyId,
        rotation: &Rotation,
    ) -> Result<Saved<IssuedKey>> {
        let grace = rotation.grace_seconds;
        if grace > MAX_GRACE_DAYS * 86_400 {
            return Err(AdminError::invalid(
                "grace_seconds",
                format!("must be at most {MAX_GRACE_DAYS} days"),
            ));
        }
        let keyring = self.services.keyring.clone();
        self.change(move |conn| {
            let old = keys::find(conn, id).map_err(AdminError::missing("key"))?;
            let now = Utc::now();
            if old.status(now) != KeyStatus::Active || old.replaced_by.is_some() {
                let message =
                    "the key is revoked, expired or already rotated: create a new one".into();
                return Err(AdminError::Conflict { field: None, message });
            }
            let new_id = Uuid::new_v4().into();
            let new = issue(conn, &keyring, new_id, old.tenant_id.into(), &KeySpec::from(&old))?;
            keys::retire(
                conn,
                &old,
                new.details.id,
                after(now, Duration::from_secs(grace.into())),
            )?;
            let reason =
                format!("{}: replaced by {}, with {grace} s of grace", old.name, new.details.id);
            Ok((new, audit_details("admin.key_rotated", &old, reason)))
        })
        .await
    }
}

/// The rules for every new key, whether it is created or imported. An expiry in the past passes,
/// because an import may bring keys that have expired.
pub(super) fn validate(request: &KeyRequest) -> Result<KeySpec> {
    Ok(KeySpec {
        name: input::text("name", &request.name)?,
        scopes: input::scopes(request.scopes.as_deref().unwrap_or_default())?.into(),
        expires_at: input::time("expires_at", request.expires_at.as_deref())?,
    })
}

fn issue(
    conn: &mut PgConnection,
    keyring: &Keyring,
    id: KeyId,
    tenant_id: TenantId,
    spec: &KeySpec,
) -> Result<IssuedKey> {
    let key = ApiKey::generate();
    let hash = keyring.hash_key(&key.digest());
    let row = NewKey::new(id, tenant_id, key.prefix(), hash, spec);
    let details = keys::insert(conn, &row).map_err(AdminError::missing("tenant"))?;
    Ok(IssuedKey { key: key.expose().to_owned(), details })
}

fn audit_details(event: &'static str, key: &Key, reason: String) -> Option<AuditDetails> {
    Some(AuditDetails {
        tenant_id: Some(key.tenant_id),
        key_id: Some(key.id),
        ..AuditDetails::new(event, reason)
    })
}
