//! Creating, changing and deleting tenants.

use chrono::Utc;
use serde::Deserialize;
use utoipa::{IntoParams, ToSchema};

use super::input;
use crate::{
    admin::{Admin, AdminError, AuditDetails, Result},
    domain::TenantId,
    store::{BulkChange, Page, StoreError, tables::tenants::Tenant},
};

#[derive(Default, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct NewTenant {
    pub name: String,
    /// What a token's tenant claim is matched to. Unique.
    pub external_id: Option<String>,
    /// Absent uses the configured default; 0 is unlimited.
    pub rate_limit_per_minute: Option<u32>,
    #[serde(default)]
    pub suspended: bool,
}

/// An absent field stays as it is; `null` clears one.
#[derive(Default, Deserialize, ToSchema)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct TenantChanges {
    pub name: Option<String>,
    #[serde(deserialize_with = "input::nullable")]
    pub external_id: Option<Option<String>>,
    #[serde(deserialize_with = "input::nullable")]
    pub rate_limit_per_minute: Option<Option<u32>>,
    /// Suspending closes the tenant's open connections.
    pub suspended: Option<bool>,
}

#[derive(Default, Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
pub(crate) struct TenantQuery {
    /// Part of a name or external id, or a whole id.
    pub search: Option<String>,
    pub limit: Option<u32>,
    pub cursor: Option<String>,
}

impl Admin {
    pub(crate) async fn tenants(&self, query: &TenantQuery) -> Result<Page<Tenant>> {
        let search = input::filter("search", query.search.as_deref())?;
        let page = input::page(query.limit, query.cursor.as_deref())?;
        self.read(move |conn| Ok(Tenant::list(conn, search.as_deref(), &page)?)).await
    }

    pub(crate) async fn tenant(&self, id: TenantId) -> Result<Tenant> {
        self.read(move |conn| Tenant::find(conn, id).map_err(AdminError::missing("tenant"))).await
    }

    pub(crate) async fn create_tenant(&self, new: &NewTenant) -> Result<Tenant> {
        let tenant = Tenant {
            id: uuid::Uuid::new_v4().into(),
            name: input::text("name", &new.name)?,
            external_id: input::optional_text("external_id", new.external_id.as_deref())?,
            rate_limit_per_minute: rate_limit(new.rate_limit_per_minute)?,
            suspended: new.suspended,
            created_at: Utc::now(),
        };
        self.change(move |conn| {
            let tenant = tenant.insert(conn).map_err(taken)?;
            let note = note("admin.tenant_created", &tenant, tenant.name.clone());
            Ok((tenant, note))
        })
        .await
    }

    pub(crate) async fn update_tenant(
        &self,
        id: TenantId,
        changes: &TenantChanges,
    ) -> Result<Tenant> {
        let name = changes.name.as_deref().map(|name| input::text("name", name)).transpose()?;
        let external_id = changes
            .external_id
            .as_ref()
            .map(|it| input::optional_text("external_id", it.as_deref()))
            .transpose()?;
        let limit = changes.rate_limit_per_minute.map(rate_limit).transpose()?;
        let suspended = changes.suspended;
        self.change(move |conn| {
            let mut tenant = Tenant::find(conn, id).map_err(AdminError::missing("tenant"))?;
            if external_id.as_ref().is_some_and(|new| *new != tenant.external_id) {
                check_no_import(conn)?;
            }
            let changed = [
                set("name", &mut tenant.name, name),
                set("external_id", &mut tenant.external_id, external_id),
                set("rate_limit_per_minute", &mut tenant.rate_limit_per_minute, limit),
                set("suspended", &mut tenant.suspended, suspended),
            ];
            tenant.save(conn).map_err(taken)?;
            let summary =
                changed.into_iter().flatten().reduce(|all, next| format!("{all}; {next}"));
            let note = summary.and_then(|summary| note("admin.tenant_updated", &tenant, summary));
            Ok((tenant, note))
        })
        .await
    }

    pub(crate) async fn delete_tenant(&self, id: TenantId) -> Result<()> {
        self.change(move |conn| {
            check_no_import(conn)?;
            let tenant = Tenant::delete(conn, id).map_err(AdminError::missing("tenant"))?;
            Ok(((), note("admin.tenant_deleted", &tenant, tenant.name.clone())))
        })
        .await
    }
}

/// An import locks its tenants' rows. Waiting for one with the feed's lock would hold up revocations.
fn check_no_import(conn: &mut diesel::PgConnection) -> Result<()> {
    if BulkChange::is_running(conn)? {
        let message = "keys are being imported: try again when that has ended".into();
        return Err(AdminError::Conflict { field: None, message });
    }
    Ok(())
}

fn rate_limit(limit: Option<u32>) -> Result<Option<i32>> {
    let too_high =
        |_| AdminError::invalid("rate_limit_per_minute", format!("must be at most {}", i32::MAX));
    limit.map(i32::try_from).transpose().map_err(too_high)
}

/// Says what changed, if anything did.
fn set<T: PartialEq + serde::Serialize>(
    field: &str,
    held: &mut T,
    new: Option<T>,
) -> Option<String> {
    let old = std::mem::replace(held, new.filter(|new| new != held)?);
    Some(format!("{field}: {} to {}", serde_json::json!(old), serde_json::json!(held)))
}

fn note(event: &'static str, tenant: &Tenant, reason: String) -> Option<AuditDetails> {
    Some(AuditDetails { tenant_id: Some(tenant.id), ..AuditDetails::new(event, reason) })
}

fn taken(error: diesel::result::Error) -> AdminError {
    match error.into() {
        StoreError::Duplicate => AdminError::Conflict {
            field: Some("external_id"),
            message: "external_id belongs to another tenant".into(),
        },
        other => other.into(),
    }
}
