use std::collections::HashMap;

use doorward_api::{Bucket, NewTenant, Page, Range, Saved, Tenant, TenantChanges, TenantQuery};
use doorward_app::{Outcome, async_trait, backend, model::Search};
use uuid::Uuid;

use super::{Dashboard, LIMIT, filter};
use crate::admin::dashboard::problem::id;

#[async_trait(?Send)]
impl backend::Tenants for Dashboard {
    async fn tenants(&self, Search { q, cursor }: &Search) -> Outcome<Page<Tenant>> {
        let query = TenantQuery { search: filter(q), limit: LIMIT, cursor: filter(cursor) };
        Ok(self.admin.tenants(&query).await?)
    }

    async fn tenant(&self, tenant: &str) -> Outcome<Tenant> {
        Ok(self.admin.tenant(id("tenant", tenant)?).await?)
    }

    async fn tenant_usage(&self, tenant: Uuid, range: Range) -> Outcome<Vec<Bucket>> {
        Ok(self.admin.tenant_usage(tenant.into(), range).await?)
    }

    async fn count_active_keys(&self, tenants: Vec<Uuid>) -> Outcome<HashMap<Uuid, u64>> {
        Ok(self.admin.count_active_keys(tenants).await?)
    }

    async fn create_tenant(&self, id: Uuid, new: &NewTenant) -> Outcome<Saved<Tenant>> {
        Ok(self.admin.create_tenant(id.into(), new).await?)
    }

    async fn update_tenant(&self, tenant: &str, changes: &TenantChanges) -> Outcome<Saved<Tenant>> {
        Ok(self.admin.update_tenant(id("tenant", tenant)?, changes).await?)
    }

    async fn delete_tenant(&self, tenant: &str) -> Outcome<Saved<()>> {
        Ok(self.admin.delete_tenant(id("tenant", tenant)?).await?)
    }
}
