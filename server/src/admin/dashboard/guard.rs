//! The middleware in front of the pages: the session and origin checks, and the security headers.

use std::{rc::Rc, sync::Arc};

use actix_session::SessionExt;
use actix_web::{
    Error,
    body::BoxBody,
    dev::{ServiceRequest, ServiceResponse},
    error::InternalError,
    http::{
        Method,
        header::{self, HeaderMap, HeaderValue},
    },
    middleware::Next,
    web::ThinData,
};
use doorward_app::{Problem, problem_page};

use super::{
    backend::Dashboard,
    origin::{Sender, cross_site},
    session,
};
use crate::{
    admin::{Admin, AdminServices},
    gate::{Gate, host_of},
};

/// This is the only place that gives the pages a backend.
pub(super) async fn require_session(
    gate: ThinData<Gate>,
    services: ThinData<Arc<AdminServices>>,
    request: ServiceRequest,
    next: Next<BoxBody>,
) -> Result<ServiceResponse, Error> {
    let session = request.get_session();
    let only_reads = matches!(*request.method(), Method::GET | Method::HEAD);
    let refusal = match (session::is_signed_in(&session, &gate), only_reads) {
        (false, true) => session::redirect_to_form(request.uri()),
        (false, false) => problem_page(&Problem::SignedOut),
        (true, false) if Sender::of(request.request(), &gate) != Sender::OwnPage => cross_site(),
        (true, _) => {
            let host = host_of(request.head()).map(str::to_owned);
            let admin = Admin::new(&services, request.request());
            doorward_app::admit(request.request(), Rc::new(Dashboard { admin, session, host }));
            return next.call(request).await;
        }
    };
    Ok(request.into_response(refusal))
}

/// Adds the security headers to every response, and shows a page if the session store fails.
pub(super) async fn secure_response(
    request: ServiceRequest,
    next: Next<BoxBody>,
) -> Result<ServiceResponse, Error> {
    match next.call(request).await {
        Ok(mut response) => {
            add_security_headers(response.headers_mut());
            Ok(response)
        }
        Err(error) => {
            let message = "The dashboard cannot reach the database. Try again in a moment.";
            let mut page = problem_page(&Problem::Unavailable(message.into()));
            add_security_headers(page.headers_mut());
            Err(InternalError::from_response(error, page).into())
        }
    }
}

fn add_security_headers(headers: &mut HeaderMap) {
    if let Ok(policy) = HeaderValue::try_from(doorward_app::content_security_policy()) {
        headers.insert(header::CONTENT_SECURITY_POLICY, policy);
    }
    let fixed = [
        (header::CACHE_CONTROL, "no-store"),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (header::X_FRAME_OPTIONS, "DENY"),
        // Anything stricter makes browsers send `Origin: null` with the dashboard's own forms.
        (header::REFERRER_POLICY, "same-origin"),
    ];
    for (name, value) in fixed {
        if !headers.contains_key(&name) {
            headers.insert(name, HeaderValue::from_static(value));
        }
    }
}
