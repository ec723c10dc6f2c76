//! The list of tenants, and the form that creates or edits one.

use super::prelude::*;

const PATH: &str = Section::TENANTS.path;

pub(crate) async fn list(context: PageContext) -> Outcome<HttpResponse> {
    let search: Search = context.query()?;
    Ok(Page::of(Section::TENANTS)
        .after(&context)
        .lead("The customers and services that hold API keys.")
        .actions([primary_button("/admin/tenants/new", "New tenant")])
        .show(results(&context, PATH, "", &search).await?))
}

/// A searchable list at `path`, whose rows link to each tenant's path followed by `suffix`.
pub(super) async fn results(
    context: &PageContext,
    path: &'static str,
    suffix: &str,
    search: &Search,
) -> Outcome<[Html; 3]> {
    let tenants = context.backend.tenants(search).await?;
    let ids = tenants.items.iter().map(|tenant| tenant.id).collect();
    let active_keys = context.backend.count_active_keys(ids).await?;
    let rows = tenants.items.iter().map(|tenant| {
        let keys =
            url("/admin/keys", &[("tenant_id", &tenant.id.to_string()), ("state", "active")]);
        [
            row_link(&format!("{PATH}/{}{suffix}", tenant.id), &tenant.name),
            suspension_badge(tenant.suspended),
            or_dash(tenant.external_id.as_deref(), code),
            limit(tenant),
            anchor(
                "quiet",
                &keys,
                text(&number(active_keys.get(&tenant.id).copied().unwrap_or(0))),
            ),
            ago(tenant.created_at),
        ]
    });
    let headings = [
        ("Name", "clip"),
        ("Status", ""),
        ("External ID", "wide clip"),
        ("Rate limit", "wide"),
        ("Active keys", "end"),
        ("Created", "wide end"),
    ];
    let content = if !tenants.items.is_empty() {
        table("Tenants", headings, rows)
    } else if search.q.is_empty() && search.cursor.is_empty() {
        let advice = "Every API key belongs to a tenant, which also carries its rate limit.";
        let start = button("/admin/tenants/new", "Create the first tenant");
        empty(Icon::TENANT, "No tenants yet", advice, start)
    } else {
        no_matches(path)
    };
    Ok([
        toolbar([search_box(path, "Search by name or ID", &search.q, &[])]),
        sheet(content),
        pager(path, &[("q", &search.q)], &search.cursor, tenants.next.as_deref()),
    ])
}

pub(super) fn limit(tenant: &Tenant) -> Html {
    match tenant.rate_limit_per_minute {
        None => muted("Default"),
        Some(0) => text("Unlimited"),
        Some(limit) => text(&format!("{} a minute", number(limit.unsigned_abs().into()))),
    }
}

pub(crate) async fn new(_: PageContext) -> Outcome<HttpResponse> {
    Ok(form(&TenantForm::default(), &FormError::default()))
}

pub(crate) async fn edit(context: PageContext) -> Outcome<HttpResponse> {
    let tenant = context.backend.tenant(context.id()).await?;
    let limit = tenant.rate_limit_per_minute.map(|limit| limit.to_string());
    let current = TenantForm {
        id: tenant.id.to_string(),
        name: tenant.name,
        external_id: tenant.external_id.unwrap_or_default(),
        rate_limit_per_minute: limit.unwrap_or_default(),
        ..TenantForm::default()
    };
    Ok(form(&current, &FormError::default()))
}

pub(crate) fn form(form: &TenantForm, fault: &FormError) -> HttpResponse {
    let (title, submit, cancel) = match form.id.as_str() {
        "" => ("New tenant", "Create tenant", PATH.to_owned()),
        id => ("Edit tenant", "Save changes", format!("{PATH}/{id}")),
    };
    let card = view! {
        <FormCard action=actions::SaveTenant::PATH submit cancel fault=fault.clone()>
            {hidden(&[("id", &form.id), ("new_id", &form.new_id.0.to_string())])}
            <Field name="name" label="Name" value=&form.name fault=fault.clone() required=true first=true />
            <Field
                name="external_id"
                label="External ID"
                value=&form.external_id
                fault=fault.clone()
                hint="Optional. Tokens whose tenant claim has this value belong to this tenant."
            />
            <Field
                name="rate_limit_per_minute"
                label="Requests a minute"
                value=&form.rate_limit_per_minute
                fault=fault.clone()
                placeholder="Default"
                hint="Leave it empty for the gateway's default, or enter 0 for no limit."
            />
        </FormCard>
    };
    Page::within(Section::TENANTS, title).narrow().refusing(fault).show([card.erase()])
}
