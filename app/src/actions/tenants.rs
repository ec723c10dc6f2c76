use doorward_api::TenantChanges;
use leptos::prelude::*;

use super::{AsPage, Reply, act, finish, if_found};
use crate::components::Done;
use crate::format::tenant_path;
use crate::forms::{FormError, TenantForm};
use crate::pages;

#[server(prefix = "/admin/actions", endpoint = "save-tenant", output = AsPage)]
pub async fn save_tenant(#[server(flatten)] form: TenantForm) -> Result<Reply, ServerFnError> {
    act(async move |context| {
        let save = async {
            let new = form.parse()?;
            if form.id.is_empty() {
                let saved = context.backend.create_tenant(form.new_id.0, &new).await?;
                return finish(&tenant_path(saved.value.id), Done::TENANT_CREATED, &saved);
            }
            let changes = TenantChanges {
                name: Some(new.name),
                external_id: Some(new.external_id),
                rate_limit_per_minute: Some(new.rate_limit_per_minute),
                suspended: None,
            };
            let saved = context.backend.update_tenant(&form.id, &changes).await?;
            finish(&tenant_path(saved.value.id), Done::TENANT_SAVED, &saved)
        };
        let fault = match save.await {
            Ok(response) => return Ok(response),
            Err(problem) => FormError::from_problem(problem)?,
        };
        Ok(match if_found(context.backend.tenant(&form.new_id.0.to_string()).await)? {
            Some(tenant) => pages::repeated::tenant_created(&tenant),
            None => pages::tenants::form(&form, &fault),
        })
    })
    .await
}

#[server(prefix = "/admin/actions", endpoint = "suspend-tenant", output = AsPage)]
pub async fn suspend_tenant(id: String, suspended: bool) -> Result<Reply, ServerFnError> {
    act(async move |context| {
        let changes = TenantChanges { suspended: Some(suspended), ..TenantChanges::default() };
        let saved = context.backend.update_tenant(&id, &changes).await?;
        let done = if suspended { Done::TENANT_SUSPENDED } else { Done::TENANT_RESUMED };
        finish(&format!("/admin/tenants/{id}"), done, &saved)
    })
    .await
}

#[server(prefix = "/admin/actions", endpoint = "delete-tenant", output = AsPage)]
pub async fn delete_tenant(id: String) -> Result<Reply, ServerFnError> {
    act(async move |context| {
        let saved = context.backend.delete_tenant(&id).await?;
        finish("/admin/tenants", Done::TENANT_DELETED, &saved)
    })
    .await
}
