//! One tenant, and the questions before suspending or deleting it.

use super::prelude::*;
use super::{connections, keys, tenants};

pub(crate) async fn show(context: PageContext) -> Outcome<HttpResponse> {
    let Period { range } = context.query()?;
    let tenant = context.backend.tenant(context.id()).await?;
    let subject = Subject::Tenant(&tenant.id);
    let its_keys = KeyQuery { tenant_id: tenant.id.clone(), ..KeyQuery::default() };
    let (traffic, keys, open) = futures_util::try_join!(
        context.backend.usage(subject, range),
        context.backend.keys(&its_keys),
        context.backend.count_connections(subject),
    )?;

    let path = path(&tenant);
    let filter = [("tenant_id", tenant.id.as_str())];
    let suspension = if tenant.suspended {
        let values = [("id", tenant.id.as_str()), ("suspended", "false")];
        action_button(actions::SuspendTenant::PATH, "Resume", &values)
    } else {
        button(&format!("{path}/suspend"), "Suspend")
    };
    let chart =
        Chart { path: &path, range, ranges: Range::ALL, traffic: &traffic, filter: &filter };
    Ok(Page::within(Section::TENANTS, &tenant.name)
        .after(&context)
        .marks(standing(tenant.suspended))
        .actions([
            button(&format!("{path}/edit"), "Edit"),
            suspension,
            danger_button(&format!("{path}/delete"), "Delete"),
            primary_button(&format!("{path}/keys/new"), "New key"),
        ])
        .show([
            sheet(facts([
                ("Tenant ID", copyable("tenant ID", &tenant.id)),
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
        let start = button(&format!("{}/keys/new", path(tenant)), "Create the first key");
        let advice = "A key lets this tenant's code through the gateway.";
        return sheet(empty(Icon::KEY, "No keys yet", advice, start));
    }
    let all = link(&url("/admin/keys", &[("tenant_id", &tenant.id)]), "View all");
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
        values: &[("id", &tenant.id), ("suspended", "true")],
        submit: "Suspend tenant",
        cancel: path(&tenant),
    }
    .show())
}

pub(crate) async fn confirm_delete(context: PageContext) -> Outcome<HttpResponse> {
    let (tenant, closes) = with_connections(&context).await?;
    Ok(Confirm {
        section: Section::TENANTS,
        question: format!("Delete {}?", tenant.name),
        consequence: format!(
            "This deletes the tenant and its {} for good. Its audit rows stay.",
            counted(tenant.active_keys, "active key")
        ),
        closes,
        action: actions::DeleteTenant::PATH,
        values: &[("id", &tenant.id)],
        submit: "Delete tenant",
        cancel: path(&tenant),
    }
    .show())
}

async fn with_connections(context: &PageContext) -> Outcome<(Tenant, u64)> {
    let tenant = context.backend.tenant(context.id()).await?;
    let open = context.backend.count_connections(Subject::Tenant(&tenant.id)).await?;
    Ok((tenant, open))
}

pub(super) fn path(tenant: &Tenant) -> String {
    format!("/admin/tenants/{}", tenant.id)
}
