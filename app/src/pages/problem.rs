use actix_web::http::StatusCode;

use super::prelude::*;

/// The page for a request that could not be carried out.
pub fn problem_page(problem: &Problem) -> HttpResponse {
    let (status, title, message) = match problem {
        Problem::SignedOut => {
            let error = "Your session has ended, so nothing was changed. Sign in again.";
            return crate::sign_in_page(StatusCode::UNAUTHORIZED, "", Some(error));
        }
        Problem::Refused(message) => (StatusCode::FORBIDDEN, "Refused", message),
        Problem::NotFound(message) => (StatusCode::NOT_FOUND, "Not found", message),
        Problem::Invalid { message, .. } => (StatusCode::BAD_REQUEST, "That did not work", message),
        Problem::Unavailable(message) => (StatusCode::SERVICE_UNAVAILABLE, "Unavailable", message),
    };
    let content = padded([
        view! { <h1>{title}</h1> }.erase(),
        paragraph(message),
        button("/admin", "Back to the overview"),
    ]);
    let body = view! { <main class="alone">{brand()} {sheet(content)}</main> };
    whole_page(status, title, false, body.erase())
}
