use leptos::prelude::*;

use super::{AsPage, Reply, act, finish};
use crate::components::Done;
use crate::forms::{Fault, TenantForm};
use crate::pages;

#[server(prefix = "/admin/actions", endpoint = "save-tenant", output = AsPage)]
pub async fn save_tenant(#[server(flatten)] form: TenantForm) -> Result<Reply, ServerFnError> {
    act(async move |context| {
        let saved = async {
            if form.id.is_empty() {
                let id = context.backend.create_tenant(form.parse()?).await?;
                finish(&format!("/admin/tenants/{id}"), Done::TENANT_CREATED)
            } else {
                context.backend.update_tenant(&form.id, form.parse()?).await?;
                finish(&format!("/admin/tenants/{}", form.id), Done::TENANT_SAVED)
            }
        };
        saved
            .await
            .or_else(|problem| Ok(pages::tenants::form(&form, &Fault::from_problem(problem)?)))
    })
    .await
}

#[server(prefix = "/admin/actions", endpoint = "suspend-tenant", output = AsPage)]
pub async fn suspend_tenant(id: String, suspended: bool) -> Result<Reply, ServerFnError> {
    act(async move |context| {
        context.backend.suspend_tenant(&id, suspended).await?;
        let done = if suspended { Done::TENANT_SUSPENDED } else { Done::TENANT_RESUMED };
        finish(&format!("/admin/tenants/{id}"), done)
    })
    .await
}

#[server(prefix = "/admin/actions", endpoint = "delete-tenant", output = AsPage)]
pub async fn delete_tenant(id: String) -> Result<Reply, ServerFnError> {
    act(async move |context| {
        context.backend.delete_tenant(&id).await?;
        finish("/admin/tenants", Done::TENANT_DELETED)
    })
    .await
}
