//! One API key: its details, its secret when new, and its rotation and revocation.

use chrono::{TimeDelta, Utc};

use doorward_api::IssuedKey;

use super::connections;
use super::prelude::*;

/// Keys are not counted by the minute.
const RANGES: &[Range] = &[Range::Day, Range::Month];

const GRACE: &[(&str, &str)] = &[
    ("0", "Now"),
    ("3600", "In 1 hour"),
    ("86400", "In 24 hours"),
    ("604800", "In 7 days"),
    ("2592000", "In 30 days"),
];

pub(crate) async fn show(context: PageContext) -> Outcome<HttpResponse> {
    let Period { range } = context.query()?;
    let range = if RANGES.contains(&range) { range } else { Range::Day };
    let (key, open) = with_connections(&context).await?;
    let traffic = context.backend.key_usage(key.id, range).await?;

    let path = key_path(key.id);
    let id = key.id.to_string();
    let filter = [("key_id", id.as_str())];
    let changes = when(KeyState::Active.applies_to(&key, Utc::now()), || {
        let revoke = danger_button(&format!("{path}/revoke"), "Revoke");
        let rotate =
            when(key.replaced_by.is_none(), || button(&format!("{path}/rotate"), "Rotate"));
        join([rotate, revoke])
    });
    let end = match key.revoked_at {
        Some(at) => ("Revoked", ago(at)),
        None => ("Expires", ago_or_never(key.expires_at)),
    };
    let successor = key
        .replaced_by
        .as_ref()
        .map(|id| ("Rotated to", link(&format!("/admin/keys/{id}"), "The new key")));
    let chart = Chart { path: &path, range, ranges: RANGES, traffic: &traffic, filter: &filter };
    Ok(Page::within(Section::KEYS, &key.name)
        .after(&context)
        .marks(key_marks(&key))
        .actions([button(&audit_url(&filter), "View requests"), changes])
        .show([
            sheet(facts(
                [
                    ("Key ID", copyable("key ID", &id)),
                    ("Key", key_prefix(&key)),
                    ("Tenant", key_tenant_link(&key)),
                    ("Scopes", chips(&key.scopes, "None")),
                    ("Created", ago(key.created_at)),
                    ("Last used", ago_or_never(key.last_used_at)),
                    end,
                ]
                .into_iter()
                .chain(successor),
            )),
            chart.show(connections::count(open, &filter)),
        ]))
}

/// The response to the form that created the key. It is the only page that shows the key itself.
/// After a rotation, `grace` is the seconds that the old key has left.
pub(crate) fn secret(issued: &Saved<IssuedKey>, try_url: &str, grace: Option<u32>) -> HttpResponse {
    let IssuedKey { key: secret, details: key } = &issued.value;
    let old_key = match grace {
        None => nothing(),
        Some(_) if issued.is_pending() => {
            paragraph("On this node the old key still works, and the new one does not yet.")
        }
        Some(0) => paragraph("The old key has stopped working."),
        Some(seconds) => paragraph(format!(
            "The old key keeps working for up to {}.",
            span(TimeDelta::seconds(seconds.into()))
        )),
    };
    let curl = format!("curl -H 'X-Api-Key: {secret}' '{}'", try_url.replace('\'', "%27"));
    let block = |id: &'static str, label: &'static str, what: &str, value: &str| {
        view! { <div class="secret" id=id><h2>{label}</h2> {copyable(what, value)}</div> }.erase()
    };
    let body = padded([
        notice(Tone::Warn, "Copy the key now. It cannot be shown again."),
        when(issued.is_pending(), pending_notice),
        block("secret", "API key", "key", secret),
        block("curl", "Try it", "curl command", &curl),
        old_key,
    ]);
    let card = view! {
        <div class="card" data-address=key_path(key.id)>
            {body} <footer>{primary_button(&key_path(key.id), "Done")}</footer>
        </div>
    };
    Page::within(Section::KEYS, if grace.is_some() { "Key rotated" } else { "Key created" })
        .lead(format!("{}, for {}.", key.name, key.tenant_name))
        .narrow()
        .show([card.erase()])
}

pub(crate) async fn confirm_rotate(context: PageContext) -> Outcome<HttpResponse> {
    let (key, open) = with_connections(&context).await?;
    let plan =
        format!("{} gets a successor with the same name, scopes and expiry.", describe(&key));
    let id = hidden(&[("id", &key.id.to_string())]);
    let card = view! {
        <FormCard action=actions::RotateKey::PATH submit="Rotate key" cancel=key_path(key.id)>
            {paragraph(plan)}
            <Choice name="grace_seconds" label="The old key stops working" options=GRACE value="86400" />
            {closing(open, " when the old key stops working")}
            {id}
        </FormCard>
    };
    Ok(Page::within(Section::KEYS, format!("Rotate {}?", key.name)).narrow().show([card.erase()]))
}

pub(crate) async fn confirm_revoke(context: PageContext) -> Outcome<HttpResponse> {
    let (key, closes) = with_connections(&context).await?;
    Ok(Confirm {
        section: Section::KEYS,
        question: format!("Revoke {}?", key.name),
        consequence: format!("{} stops working at once. This cannot be undone.", describe(&key)),
        closes,
        action: actions::RevokeKey::PATH,
        values: &[("id", &key.id.to_string())],
        submit: "Revoke key",
        cancel: key_path(key.id),
    }
    .show())
}

/// Describes a key by its prefix and tenant, since several may have the same name.
fn describe(key: &Key) -> String {
    let tenant = &key.tenant_name;
    match key.prefix.as_str() {
        "" => format!("This key of {tenant}"),
        prefix => format!("The key {prefix}… of {tenant}"),
    }
}

async fn with_connections(context: &PageContext) -> Outcome<(Key, u64)> {
    let key = context.backend.key(context.id()).await?;
    let open = context.backend.count_connections(Subject::Key(&key.id.to_string())).await?;
    Ok((key, open))
}
