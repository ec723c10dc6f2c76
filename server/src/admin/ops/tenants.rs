//! Creating, changing and deleting tenants.

use chrono::Utc;
use doorward_api::{NewTenant, Page, Saved, Tenant, TenantChanges, TenantQuery};

use super::input;
use crate::{
    admin::{Admin, AdminError, AuditDetails, Result},
    domain::TenantId,
    store::{BulkChange, StoreError, tables::tenants},
};

impl Admin {
    pub(crate) async fn tenants(&self, query: &TenantQuery) -> Result<Page<Tenant>> {
        let search = input::filter("search", query.search.as_deref())?;
        let page = input::page(query.limit, query.cursor.as_deref())?;
        self.read(move |conn| Ok(tenants::list(conn, search.as_deref(), &page)?)).await
    }

    pub(crate) async fn tenant(&self, id: TenantId) -> Result<Tenant> {
        self.read(move |conn| tenants::find(conn, id).map_err(AdminError::missing("tenant"))).await
    }

    pub(crate) async fn create_tenant(
        &self,
        id: TenantId,
        new: &NewTenant,
    ) -> Result<Saved<Tenant>> {
        let tenant = Tenant {
            id: id.into(),
            name: input::text("name", &new.name)?,
            external_id: input::optional_text("external_id", new.external_id.as_deref())?,
            rate_limit_per_minute: rate_limit(new.rate_limit_per_minute)?,
            suspended: new.suspended,
            created_at: Utc::now(),
        };
        self.change(move |conn| {
            let tenant = tenants::insert(conn, &tenant).map_err(duplicate_external_id)?;
            let details = audit_details("admin.tenant_created", &tenant, tenant.name.clone());
            Ok((tenant, details))
        })
        .await
    }

    pub(crate) async fn update_tenant(
        &self,
        id: TenantId,
        changes: &TenantChanges,
    ) -> Result<Saved<Tenant>> {
        let name = changes.name.as_deref().map(|name| input::text("name", name)).transpose()?;
        let external_id = changes
            .external_id
            .as_ref()
            .map(|it| input::optional_text("external_id", it.as_deref()))
            .transpose()?;
        let limit = changes.rate_limit_per_minute.map(rate_limit).transpose()?;
        let suspended = changes.suspended;
        self.change(move |conn| {
            let mut tenant = tenants::find(conn, id).map_err(AdminError::missing("tenant"))?;
            if external_id.as_ref().is_some_and(|new| *new != tenant.external_id) {
                check_no_import(conn)?;
            }
            let changed = [
                set("name", &mut tenant.name, name),
                set("external_id", &mut tenant.external_id, external_id),
                set("rate_limit_per_minute", &mut tenant.rate_limit_per_minute, limit),
                set("suspended", &mut tenant.suspended, suspended),
            ];
            tenants::save(conn, &tenant).map_err(duplicate_external_id)?;
            let summary =
                changed.into_iter().flatten().reduce(|all, next| format!("{all}; {next}"));
            let details =
                summary.and_then(|summary| audit_details("admin.tenant_updated", &tenant, summary));
            Ok((tenant, details))
        })
        .await
    }

    pub(crate) async fn delete_tenant(&self, id: TenantId) -> Result<Saved<()>> {
        self.change(move |conn| {
            check_no_import(conn)?;
            let tenant = tenants::delete(conn, id).map_err(AdminError::missing("tenant"))?;
            Ok(((), audit_details("admin.tenant_deleted", &tenant, tenant.name.clone())))
        })
        .await
    }
}

/// An import locks its tenants' rows. A change that waited for those locks would hold the feed's
/// lock meanwhile, and so delay every revocation.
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

/// Sets `current` to `new`, and describes the change for the audit log if there is one.
fn set<T: PartialEq + serde::Serialize>(
    field: &str,
    current: &mut T,
    new: Option<T>,
) -> Option<String> {
    let old = std::mem::replace(current, new.filter(|new| new != current)?);
    Some(format!("{field}: {} to {}", serde_json::json!(old), serde_json::json!(current)))
}

fn audit_details(event: &'static str, tenant: &Tenant, reason: String) -> Option<AuditDetails> {
    Some(AuditDetails { tenant_id: Some(tenant.id), ..AuditDetails::new(event, reason) })
}

fn duplicate_external_id(error: diesel::result::Error) -> AdminError {
    match error.into() {
        StoreError::Duplicate => AdminError::Conflict {
            field: Some("external_id"),
            message: "external_id belongs to another tenant".into(),
        },
        other => other.into(),
    }
}
