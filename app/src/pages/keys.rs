//! The list of API keys, and the form that creates one.

use super::prelude::*;
use super::tenants;

const PATH: &str = Section::KEYS.path;

const LIFETIMES: &[(&str, &str)] = &[
    ("", "Never"),
    ("7", "In 7 days"),
    ("30", "In 30 days"),
    ("90", "In 90 days"),
    ("365", "In a year"),
    ("date", "On a date"),
];

pub(crate) async fn list(context: PageContext) -> Outcome<HttpResponse> {
    let query: KeySearch = context.query()?;
    let keys = context.backend.keys(&query).await?;
    let (lead, new) = match query.tenant_id.as_str() {
        "" => ("Keys are shown once, and stored only as hashes.".into(), format!("{PATH}/new")),
        id => {
            let tenant = context.backend.tenant(id).await?;
            (
                format!("The keys of {}.", tenant.name),
                format!("{}/keys/new", tenant_path(tenant.id)),
            )
        }
    };
    let filters = [("q", &*query.q), ("tenant_id", &query.tenant_id), ("state", &query.state)];
    let content = if !keys.items.is_empty() {
        rows(&keys.items)
    } else if filters.iter().all(|(_, value)| value.is_empty()) && query.cursor.is_empty() {
        let advice = "Create a key for a tenant, or import the keys your customers already hold.";
        empty(Icon::KEY, "No API keys yet", advice, button(&new, "Create the first key"))
    } else {
        no_matches(PATH)
    };
    Ok(Page::of(Section::KEYS)
        .lead(lead)
        .actions([button("/admin/keys/import", "Import"), primary_button(&new, "New key")])
        .show([
            toolbar([
                search_box(PATH, "Search by name or prefix", &query.q, &filters[1..]),
                state_tabs(&query),
            ]),
            sheet(content),
            pager(PATH, &filters, &query.cursor, keys.next.as_deref()),
        ]))
}

fn state_tabs(query: &KeySearch) -> Html {
    let tab = |state: Option<KeyState>| {
        let id = state.map(KeyState::label).unwrap_or_default().to_lowercase();
        let href = url(PATH, &[("q", &query.q), ("tenant_id", &query.tenant_id), ("state", &id)]);
        (state.map_or("All", KeyState::label), href, state == query.state())
    };
    tabs("Status", [None].into_iter().chain(KeyState::ALL.map(Some)).map(tab).collect())
}

pub(super) fn rows(keys: &[Key]) -> Html {
    let headings = [
        ("Name", "clip"),
        ("Key", "wide"),
        ("Tenant", "clip"),
        ("Status", ""),
        ("Scopes", "wide"),
        ("Last used", "wide end"),
        ("Expires", "wide end"),
    ];
    let rows = keys.iter().map(|key| {
        [
            row_link(&key_path(key.id), &key.name),
            key_prefix(key),
            key_tenant_link(key),
            key_marks(key),
            chips(&key.scopes, "–"),
            ago_or_never(key.last_used_at),
            ago_or_never(key.expires_at),
        ]
    });
    table("API keys", headings, rows)
}

pub(crate) async fn choose_tenant(context: PageContext) -> Outcome<HttpResponse> {
    let search: Search = context.query()?;
    let results = tenants::results(&context, "/admin/keys/new", "/keys/new", &search).await?;
    Ok(Page::within(Section::KEYS, "New key")
        .lead("Choose the tenant that will hold it.")
        .show(results))
}

pub(crate) async fn new(context: PageContext) -> Outcome<HttpResponse> {
    let tenant = context.backend.tenant(context.id()).await?;
    Ok(form(&tenant, &KeyForm::default(), &FormError::default()))
}

pub(crate) fn form(tenant: &Tenant, form: &KeyForm, fault: &FormError) -> HttpResponse {
    let action = actions::CreateKey::PATH;
    let card = view! {
        <FormCard action submit="Create key" cancel=tenant_path(tenant.id) fault=fault.clone()>
            {hidden(&[("tenant_id", &tenant.id.to_string()), ("new_id", &form.new_id.0.to_string())])}
            <Field
                name="name"
                label="Name"
                value=&form.name
                fault=fault.clone()
                hint="Where the key will be used, such as “Production server”."
                required=true
                first=true
            />
            <Field
                name="scopes"
                label="Scopes"
                value=&form.scopes
                fault=fault.clone()
                hint="Optional, separated by spaces. A route can require them."
            />
            <Choice name="lifetime" label="Expires" options=LIFETIMES value=&form.lifetime fault=fault.clone() />
            <Field
                name="expires_at"
                label="Expiry date"
                kind="date"
                value=&form.expires_at
                fault=fault.clone()
                hint="The key stops working when this day begins in UTC."
            />
        </FormCard>
    };
    Page::within(Section::KEYS, "New key")
        .lead(format!("For {}.", tenant.name))
        .narrow()
        .refusing(fault)
        .show([card.erase()])
}
