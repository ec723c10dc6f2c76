//! Shutting out addresses, connections and users.

use leptos::prelude::*;

use super::{AsPage, Reply, act, finish};
use crate::components::Done;
use crate::forms::{BlockForm, Fault};
use crate::model::Subject;
use crate::pages;

#[server(prefix = "/admin/actions", endpoint = "block", output = AsPage)]
pub async fn block_address(#[server(flatten)] form: BlockForm) -> Result<Reply, ServerFnError> {
    act(async move |context| {
        let blocked = async {
            let draft = form.parse()?;
            if form.confirmed.is_empty() {
                let open =
                    context.backend.count_connections(Subject::Addresses(&draft.cidr)).await?;
                return Ok(pages::blocks::confirm(&form, &draft, open));
            }
            context.backend.block(draft).await?;
            finish("/admin/blocks", Done::BLOCKED)
        };
        blocked
            .await
            .or_else(|problem| Ok(pages::blocks::form(&form, &Fault::from_problem(problem)?)))
    })
    .await
}

#[server(prefix = "/admin/actions", endpoint = "lift-block", output = AsPage)]
pub async fn lift_block(id: String) -> Result<Reply, ServerFnError> {
    act(async move |context| {
        context.backend.lift_block(&id).await?;
        finish("/admin/blocks", Done::BLOCK_LIFTED)
    })
    .await
}

#[server(prefix = "/admin/actions", endpoint = "disconnect", output = AsPage)]
pub async fn disconnect(id: String) -> Result<Reply, ServerFnError> {
    act(async move |context| {
        context.backend.disconnect(&id).await?;
        finish("/admin/connections", Done::DISCONNECTED)
    })
    .await
}

#[server(prefix = "/admin/actions", endpoint = "suspend-user", output = AsPage)]
pub async fn suspend_user(id: String, suspended: bool) -> Result<Reply, ServerFnError> {
    act(async move |context| {
        context.backend.suspend_user(&id, suspended).await?;
        let done = if suspended { Done::USER_SUSPENDED } else { Done::USER_RESUMED };
        finish(&format!("/admin/users/{id}"), done)
    })
    .await
}

#[server(prefix = "/admin/actions", endpoint = "sign-out-user", output = AsPage)]
pub async fn sign_out_user(id: String) -> Result<Reply, ServerFnError> {
    act(async move |context| {
        context.backend.sign_out_user(&id).await?;
        finish(&format!("/admin/users/{id}"), Done::USER_SIGNED_OUT)
    })
    .await
}
