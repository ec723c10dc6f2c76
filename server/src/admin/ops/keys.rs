//! Creating, rotating and revoking API keys.

use std::time::Duration;

use chrono::Utc;
use diesel::PgConnection;
use serde::{Deserialize, Serialize, Serializer};
use utoipa::{IntoParams, ToSchema};

use super::input;
use crate::{
    admin::{Admin, AdminError, AuditDetails, FRESHNESS, Result},
    domain::{ApiKey, KeyId, TenantId, Time, after},
    store::{
        Keyring, Page,
        tables::keys::{Key, KeyFilter, KeyStatus, NewKey},
    },
};

const MAX_GRACE_DAYS: u32 = 365;

#[derive(Default, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct KeyRequest {
    pub name: String,
    pub scopes: Option<Vec<String>>,
    #[schema(format = DateTime)]
    pub expires_at: Option<String>,
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Rotation {
    /// How long the old key goes on working. 0 ends it at once.
    pub grace_seconds: u32,
}

/// A new key. This is the only time that it can be seen.
#[derive(Serialize, ToSchema)]
pub(crate) struct IssuedKey {
    #[serde(serialize_with = "reveal")]
    #[schema(value_type = String)]
    pub key: ApiKey,
    #[serde(flatten)]
    pub details: Key,
}

#[derive(Default, Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
pub(crate) struct KeyQuery {
    pub tenant_id: Option<String>,
    #[param(inline)]
    pub status: Option<KeyStatus>,
    /// Part of a name or prefix, or a whole id.
    pub search: Option<String>,
    pub limit: Option<u32>,
    pub cursor: Option<String>,
}

impl Admin {
    pub(crate) async fn keys(&self, query: &KeyQuery) -> Result<Page<Key>> {
        let filter = KeyFilter {
            tenant_id: input::id("tenant_id", query.tenant_id.as_deref())?,
            status: query.status,
            search: input::filter("search", query.search.as_deref())?,
            ..KeyFilter::default()
        };
        let page = input::page(query.limit, query.cursor.as_deref())?;
        self.refresh_rollups().await;
        self.read(move |conn| Ok(Key::list(conn, &filter, &page)?)).await
    }

    pub(crate) async fn key(&self, id: KeyId) -> Result<Key> {
        self.refresh_rollups().await;
        self.read(move |conn| Key::find(conn, id).map_err(AdminError::missing("key"))).await
    }

    pub(crate) async fn create_key(
        &self,
        tenant_id: TenantId,
        request: &KeyRequest,
    ) -> Result<IssuedKey> {
        let name = input::text("name", &request.name)?;
        let scopes = input::scopes(request.scopes.as_deref().unwrap_or_default())?;
        let expires_at = input::time("expires_at", request.expires_at.as_deref())?;
        if expires_at.is_some_and(|end| end <= Utc::now()) {
            return Err(AdminError::invalid("expires_at", "must be in the future"));
        }
        let keyring = self.gate.services().store.keyring.clone();
        self.change(move |conn| {
            let issued = issue(conn, &keyring, tenant_id, name, scopes, expires_at)?;
            let note = note("admin.key_created", &issued.details, issued.details.name.clone());
            Ok((issued, note))
        })
        .await
    }

    /// Revoking a revoked key changes nothing.
    pub(crate) async fn revoke_key(&self, id: KeyId) -> Result<()> {
        self.change(move |conn| {
            let key = Key::find(conn, id).map_err(AdminError::missing("key"))?;
            if key.revoked_at.is_some() {
                return Ok(((), None));
            }
            Key::revoke(conn, id, Utc::now())?;
            Ok(((), note("admin.key_revoked", &key, key.name.clone())))
        })
        .await
    }

    /// The new key has the old one's name, scopes and expiry.
    pub(crate) async fn rotate_key(&self, id: KeyId, rotation: &Rotation) -> Result<IssuedKey> {
        let grace = rotation.grace_seconds;
        if grace > MAX_GRACE_DAYS * 86_400 {
            return Err(AdminError::invalid(
                "grace_seconds",
                format!("must be at most {MAX_GRACE_DAYS} days"),
            ));
        }
        let keyring = self.gate.services().store.keyring.clone();
        self.change(move |conn| {
            let (old, now) = (Key::find(conn, id).map_err(AdminError::missing("key"))?, Utc::now());
            if old.status(now) != KeyStatus::Active || old.replaced_by.is_some() {
                let message =
                    "the key is revoked, expired or already rotated: create a new one".into();
                return Err(AdminError::Conflict { field: None, message });
            }
            let new = issue(
                conn,
                &keyring,
                old.tenant_id,
                old.name.clone(),
                old.scopes.clone(),
                old.expires_at,
            )?;
            old.retire(conn, new.details.id, after(now, Duration::from_secs(grace.into())))?;
            let reason =
                format!("{}: replaced by {}, with {grace} s of grace", old.name, new.details.id);
            Ok((new, note("admin.key_rotated", &old, reason)))
        })
        .await
    }

    /// Brings usage and traffic up to this node's latest request, if that can be done quickly.
    pub(crate) async fn refresh_rollups(&self) {
        let _ = self.gate.services().audit.flush_rollups(FRESHNESS).await;
    }
}

fn issue(
    conn: &mut PgConnection,
    keyring: &Keyring,
    tenant_id: TenantId,
    name: String,
    scopes: Vec<String>,
    expires_at: Option<Time>,
) -> Result<IssuedKey> {
    let key = ApiKey::generate();
    let hash = keyring.hash_key(&key.digest()).0.to_vec();
    let row = NewKey {
        id: uuid::Uuid::new_v4().into(),
        tenant_id,
        name,
        prefix: key.prefix(),
        hash,
        scopes,
        expires_at,
    };
    Ok(IssuedKey { key, details: row.insert(conn).map_err(AdminError::missing("tenant"))? })
}

fn note(event: &'static str, key: &Key, reason: String) -> Option<AuditDetails> {
    Some(AuditDetails {
        tenant_id: Some(key.tenant_id),
        key_id: Some(key.id),
        ..AuditDetails::new(event, reason)
    })
}

fn reveal<S: Serializer>(key: &ApiKey, to: S) -> Result<S::Ok, S::Error> {
    to.serialize_str(key.expose())
}
