use actix_web::http::StatusCode;

use super::prelude::*;

/// The form that posts `token` and `next` to `/admin/sign-in`, which the host handles.
pub fn sign_in_page(status: StatusCode, next: &str, error: Option<&str>) -> HttpResponse {
    page(status, next, error, nothing())
}

/// The same form, with a warning that it will work only at the HTTPS `address`.
pub fn needs_https_page(next: &str, address: &str) -> HttpResponse {
    let warning = view! {
        <p class="notice warn" role="status">
            "The dashboard needs https. Over http, your browser drops the cookie that keeps you \
             signed in. Open " {link(address, address)} " instead."
        </p>
    };
    page(StatusCode::OK, next, None, warning.erase())
}

fn page(status: StatusCode, next: &str, error: Option<&str>, warning: Html) -> HttpResponse {
    let fault =
        error.and_then(|error| FormError::from_problem(Problem::field("token", error)).ok());
    let form = view! {
        <FormCard action="/admin/sign-in" submit="Sign in">
            <h1>"Sign in"</h1>
            {warning}
            <Field
                name="token"
                label="Admin token"
                kind="password"
                autocomplete="current-password"
                fault=fault.unwrap_or_default()
                required=true
                first=true
            />
            {hidden(&[("next", next)])}
        </FormCard>
    };
    let body = view! {
        <main class="alone">
            {brand()} {form.erase()}
            <p class="muted small">
                "On the server, " <code>"doorward admin-token"</code> " prints it."
            </p>
        </main>
    };
    whole_page(status, "Sign in", false, body.erase())
}
