//! The answers to a form that is sent a second time, by a double click or a reload.

use actix_web::http::StatusCode;

use super::prelude::*;

const SENT_TWICE: &str = "This form was sent twice, and the second time changed nothing.";

pub(crate) fn tenant_created(tenant: &Tenant) -> HttpResponse {
    let page = Page::within(Section::TENANTS, "Tenant already created");
    let outcome = format!("The first time created the tenant {}.", tenant.name);
    let view = primary_button(&tenant_path(tenant.id), "View tenant");
    show(page, [notice(Tone::Warn, SENT_TWICE), paragraph(outcome)], view)
}

pub(crate) fn key_created(key: &Key) -> HttpResponse {
    about_key("Key already created", SENT_TWICE, key)
}

pub(crate) fn key_rotated(successor: &Key) -> HttpResponse {
    let message = "This key was rotated before, perhaps because the form was sent twice. \
                   No further key was made.";
    about_key("Key already rotated", message, successor)
}

/// After a double click the browser shows only the second answer, so nobody has seen the key.
fn about_key(title: &str, message: &str, key: &Key) -> HttpResponse {
    let page =
        Page::within(Section::KEYS, title).lead(format!("{}, for {}.", key.name, key.tenant_name));
    let advice = format!(
        "The new key starts with {}… and cannot be shown again. If you did not copy it, rotate it \
         to get another.",
        key.prefix
    );
    let path = key_path(key.id);
    let buttons = [
        button(&format!("{path}/rotate"), "Rotate the new key"),
        primary_button(&path, "View key"),
    ];
    show(page, [notice(Tone::Warn, message), paragraph(advice)], join(buttons))
}

fn show(page: Page, body: [Html; 2], buttons: Html) -> HttpResponse {
    let card = view! { <div class="card">{padded(body)} <footer>{buttons}</footer></div> };
    let mut response = page.narrow().show([card.erase()]);
    *response.status_mut() = StatusCode::CONFLICT;
    response
}
