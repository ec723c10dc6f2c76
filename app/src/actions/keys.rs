use doorward_api::Rotation;
use leptos::prelude::*;

use super::{AsPage, Reply, act, finish, if_found};
use crate::components::Done;
use crate::forms::{FormError, KeyForm};
use crate::{Problem, pages};

#[server(prefix = "/admin/actions", endpoint = "create-key", output = AsPage)]
pub async fn create_key(#[server(flatten)] form: KeyForm) -> Result<Reply, ServerFnError> {
    act(async move |context| {
        let tenant = context.backend.tenant(&form.tenant_id).await?;
        let id = form.new_id.0;
        let created = async { context.backend.create_key(id, tenant.id, &form.parse()?).await };
        let fault = match created.await {
            Ok(issued) => {
                return Ok(pages::key::secret(&issued, &context.backend.whoami_url(), None));
            }
            Err(problem) => FormError::from_problem(problem)?,
        };
        Ok(match if_found(context.backend.key(&id.to_string()).await)? {
            Some(key) => pages::repeated::key_created(&key),
            None => pages::keys::form(&tenant, &form, &fault),
        })
    })
    .await
}

#[server(prefix = "/admin/actions", endpoint = "rotate-key", output = AsPage)]
pub async fn rotate_key(id: String, grace_seconds: u32) -> Result<Reply, ServerFnError> {
    act(async move |context| {
        let backend = &context.backend;
        match backend.rotate_key(&id, &Rotation { grace_seconds }).await {
            Ok(issued) => {
                Ok(pages::key::secret(&issued, &backend.whoami_url(), Some(grace_seconds)))
            }
            Err(problem @ Problem::Invalid { .. }) => {
                let successor = backend.key(&id).await?.replaced_by.ok_or(problem)?;
                Ok(pages::repeated::key_rotated(&backend.key(&successor.to_string()).await?))
            }
            Err(problem) => Err(problem),
        }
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
