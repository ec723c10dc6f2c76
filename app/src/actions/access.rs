//! Blocking addresses, closing connections, and suspending or signing out users.

use doorward_api::{NewRevocation, UserChanges};
use leptos::prelude::*;

use super::{AsPage, Reply, act, finish};
use crate::components::Done;
use crate::forms::{BlockForm, FormError};
use crate::pages;

#[server(prefix = "/admin/actions", endpoint = "block", output = AsPage)]
pub async fn block_address(#[server(flatten)] form: BlockForm) -> Result<Reply, ServerFnError> {
    act(async move |context| {
        let blocked = async {
            let new = form.parse()?;
            if form.confirmed.is_empty() {
                let open = context.backend.count_connections_from(&new.cidr).await?;
                return Ok(pages::blocks::confirm(&form, &new, open));
            }
            let saved = context.backend.block(&new).await?;
            finish("/admin/blocks", Done::BLOCKED, &saved)
        };
        blocked
            .await
            .or_else(|problem| Ok(pages::blocks::form(&form, &FormError::from_problem(problem)?)))
    })
    .await
}

#[server(prefix = "/admin/actions", endpoint = "lift-block", output = AsPage)]
pub async fn lift_block(id: String) -> Result<Reply, ServerFnError> {
    act(async move |context| {
        let saved = context.backend.lift_block(&id).await?;
        finish("/admin/blocks", Done::BLOCK_LIFTED, &saved)
    })
    .await
}

#[server(prefix = "/admin/actions", endpoint = "disconnect", output = AsPage)]
pub async fn disconnect(id: String) -> Result<Reply, ServerFnError> {
    act(async move |context| {
        let saved = context.backend.disconnect(&id).await?;
        finish("/admin/connections", Done::DISCONNECTED, &saved)
    })
    .await
}

#[server(prefix = "/admin/actions", endpoint = "suspend-user", output = AsPage)]
pub async fn suspend_user(id: String, suspended: bool) -> Result<Reply, ServerFnError> {
    act(async move |context| {
        let saved = context.backend.update_user(&id, &UserChanges { suspended }).await?;
        let done = if suspended { Done::USER_SUSPENDED } else { Done::USER_RESUMED };
        finish(&format!("/admin/users/{id}"), done, &saved)
    })
    .await
}

#[server(prefix = "/admin/actions", endpoint = "sign-out-user", output = AsPage)]
pub async fn sign_out_user(id: String) -> Result<Reply, ServerFnError> {
    act(async move |context| {
        let user = context.backend.user(&id).await?;
        let request = NewRevocation {
            provider: user.provider,
            user_id: Some(user.user_id),
            ..NewRevocation::default()
        };
        let saved = context.backend.revoke(&request).await?;
        finish(&format!("/admin/users/{id}"), Done::USER_SIGNED_OUT, &saved)
    })
    .await
}
