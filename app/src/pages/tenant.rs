//! One tenant, and the confirmation pages for suspending or deleting it.

use super::prelude::*;
use super::{connections, keys, tenants};

pub(crate) async fn show(context: PageContext) -> Outcome<HttpResponse> {
    let Period { range } = context.query()?;
    let tenant = context.backend.tenant(context.id()).await?;
    let id = tenant.id.to_string();
    let its_keys = KeySearch { tenant_id: id.clone(), ..KeySearch::default() };
    let (traffic, keys, open) = futures_util::try_join!(
        context.backend.tenant_usage(tenant.id, range),
        context.backend.keys(&its_keys),
        context.backend.count_connections(Subject::Tenant(&id)),
    )?;

    let path = tenant_path(tenant.id);
    let filter = [("tenant_id", id.as_str())];
    let suspension = if tenant.suspended {
        let values = [("id", id.as_str()), ("suspended", "false")];
        action_button(actions::SuspendTenant::PATH, "Resume", &values)
    } else {
        button(&format!("{path}/suspend"), "Suspend")
    };
    let chart =
        Chart { path: &path, range, ranges: Range::ALL, traffic: &traffic, filter: &filter };
    Ok(Page::within(Section::TENANTS, &tenant.name)
        .after(&context)
        .marks(suspension_badge(tenant.suspended))
        .actions([
            button(&format!("{path}/edit"), "Edit"),
            suspension,
            danger_button(&format!("{path}/delete"), "Delete"),
            primary_button(&format!("{path}/keys/new"), "New key"),
        ])
        .show([
            sheet(facts([
                ("Tenant ID", copyable("tenant ID", &id)),
                ("External ID", or_dash(tenant.external_id.as_deref(), code)),
                ("Rate limit", tenants::limit(&tenant)),
                ("Created", ago(tenant.created_at)),
            ])),
            chart.show(connections::count(open, &filter)),
            key_card(&tenant, &keys.items),
        ]))
}

fn key_card(tenant: &Tenant, keys: &[Key]) -> Html {
    const SHOWN: usize = 10;
    if keys.is_empty() {
        let start = button(&format!("{}/keys/new", tenant_path(tenant.id)), "Create the first key");
        let advice = "A key lets this tenant's code through the gateway.";
        return sheet(empty(Icon::KEY, "No keys yet", advice, start));
    }
    let all = link(&url("/admin/keys", &[("tenant_id", &tenant.id.to_string())]), "View all");
    card("API keys", all, keys::rows(keys.get(..SHOWN).unwrap_or(keys)))
}

pub(crate) async fn confirm_suspend(context: PageContext) -> Outcome<HttpResponse> {
    let (tenant, closes) = with_connections(&context).await?;
    Ok(Confirm {
        section: Section::TENANTS,
        question: format!("Suspend {}?", tenant.name),
        consequence: "Its keys and users are refused until you resume it. Nothing is deleted."
            .to_owned(),
        closes,
        action: actions::SuspendTenant::PATH,
        values: &[("id", &tenant.id.to_string()), ("suspended", "true")],
        submit: "Suspend tenant",
        cancel: tenant_path(tenant.id),
    }
    .show())
}

pub(crate) async fn confirm_delete(context: PageContext) -> Outcome<HttpResponse> {
    let (tenant, closes) = with_connections(&context).await?;
    let active_keys = context.backend.count_active_keys(vec![tenant.id]).await?;
    Ok(Confirm {
        section: Section::TENANTS,
        question: format!("Delete {}?", tenant.name),
        consequence: format!(
            "This deletes the tenant and its {} for good. Its audit rows stay.",
            counted(active_keys.into_values().sum(), "active key")
        ),
        closes,
        action: actions::DeleteTenant::PATH,
        values: &[("id", &tenant.id.to_string())],
        submit: "Delete tenant",
        cancel: tenant_path(tenant.id),
    }
    .show())
}

async fn with_connections(context: &PageContext) -> Outcome<(Tenant, u64)> {
    let tenant = context.backend.tenant(context.id()).await?;
    let open = context.backend.count_connections(Subject::Tenant(&tenant.id.to_string())).await?;
    Ok((tenant, open))
}
