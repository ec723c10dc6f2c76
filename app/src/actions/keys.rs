use doorward_api::Rotation;
use leptos::prelude::*;

use super::{AsPage, Reply, act, finish};
use crate::components::Done;
use crate::forms::{FormError, KeyForm};
use crate::pages;

#[server(prefix = "/admin/actions", endpoint = "create-key", output = AsPage)]
pub async fn create_key(#[server(flatten)] form: KeyForm) -> Result<Reply, ServerFnError> {
    act(async move |context| {
        let tenant = context.backend.tenant(&form.tenant_id).await?;
        let created = async { context.backend.create_key(tenant.id, &form.parse()?).await };
        Ok(match created.await {
            Ok(issued) => pages::key::secret(&issued, &context.backend.whoami_url(), None),
            Err(problem) => pages::keys::form(&tenant, &form, &FormError::from_problem(problem)?),
        })
    })
    .await
}

#[server(prefix = "/admin/actions", endpoint = "rotate-key", output = AsPage)]
pub async fn rotate_key(id: String, grace_seconds: u32) -> Result<Reply, ServerFnError> {
    act(async move |context| {
        let issued = context.backend.rotate_key(&id, &Rotation { grace_seconds }).await?;
        Ok(pages::key::secret(&issued, &context.backend.whoami_url(), Some(grace_seconds)))
    })
    .await
}

#[server(prefix = "/admin/actions", endpoint = "revoke-key", output = AsPage)]
pub async fn revoke_key(id: String) -> Result<Reply, ServerFnError> {
    act(async move |context| {
        let saved = context.backend.revoke_key(&id).await?;
        finish(&format!("/admin/keys/{id}"), Done::KEY_REVOKED, &saved)
    })
    .await
}
