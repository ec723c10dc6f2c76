//! What stands between a request and the pages: the session, the origin, and the browser's rules.

use std::rc::Rc;

use actix_session::SessionExt;
use actix_web::{
    Error, HttpRequest, HttpResponse,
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

use super::{backend::Dashboard, session};
use crate::{
    admin::Admin,
    gate::{Gate, host_of},
};

/// Who sent a request, as far as the headers that only a browser can set tell.
#[derive(PartialEq, Eq)]
pub(super) enum Sender {
    OwnPage,
    OtherSite,
    NoBrowser,
}

/// The one place that hands the pages a backend.
pub(super) async fn require_session(
    gate: ThinData<Gate>,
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
            let admin = Admin::new(&gate, request.request());
            doorward_app::admit(request.request(), Rc::new(Dashboard { admin, session, host }));
            return next.call(request).await;
        }
    };
    Ok(request.into_response(refusal))
}

pub(super) fn cross_site() -> HttpResponse {
    problem_page(&Problem::Refused(
        "This form was not sent from the dashboard, so nothing was changed.".into(),
    ))
}

impl Sender {
    /// Unlike a route's cookie check, this trusts neither CORS origins nor sibling subdomains.
    pub(super) fn of(request: &HttpRequest, gate: &Gate) -> Self {
        let text = |name| request.headers().get(name).map(|it| it.to_str().unwrap_or_default());
        let is_own = |origin: &str| {
            let authority = origin.split_once("://").map(|(_, authority)| authority);
            let public_url = &gate.policy().settings.public_url;
            authority.zip(host_of(request.head())).is_some_and(|(a, b)| a.eq_ignore_ascii_case(b))
                || public_url.as_ref().is_some_and(|it| it.origin().ascii_serialization() == origin)
        };
        // Browsers send `Sec-Fetch-Site` only over HTTPS and to localhost.
        match (text("sec-fetch-site"), text("origin")) {
            (Some("same-origin"), _) => Self::OwnPage,
            (None, Some(origin)) if is_own(origin) => Self::OwnPage,
            (None, None) => Self::NoBrowser,
            _ => Self::OtherSite,
        }
    }
}

/// Adds the security headers to every answer, and makes a page of a failure to reach the sessions.
pub(super) async fn harden(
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
