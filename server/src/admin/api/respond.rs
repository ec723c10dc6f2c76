//! The responses to a change that has committed.
//!
//! If this node has yet to apply the change, the body has a `warning`. The status is then 202
//! in place of the usual one, which promises that the change is in force.

use actix_web::{HttpResponse, http::StatusCode};
use doorward_api::Saved;
use serde::Serialize;

/// For a change that is made for its effect on requests, such as a block or a suspension.
pub(super) fn changed<T: Serialize>(usual_status: StatusCode, saved: Saved<T>) -> HttpResponse {
    let status = if saved.is_pending() { StatusCode::ACCEPTED } else { usual_status };
    HttpResponse::build(status).json(saved)
}

/// Like [`changed`], for a change that returns nothing.
pub(super) fn no_content(saved: Saved<()>) -> HttpResponse {
    match saved.is_pending() {
        true => HttpResponse::Accepted().json(saved),
        false => HttpResponse::NoContent().finish(),
    }
}

/// For a new tenant or key. The status is 201 even with a warning: a client that expects 201
/// would otherwise discard the key, or try again and create a second one.
pub(super) fn created<T: Serialize>(saved: Saved<T>) -> HttpResponse {
    HttpResponse::Created().json(saved)
}
