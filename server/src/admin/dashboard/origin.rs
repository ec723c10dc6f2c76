//! Protection against cross-site request forgery.

use actix_web::{HttpRequest, HttpResponse};
use doorward_app::{Problem, problem_page};

use crate::gate::{Gate, host_of};

/// Where a request came from, according to the headers that a page's script cannot forge.
#[derive(PartialEq, Eq)]
pub(super) enum Sender {
    OwnPage,
    OtherSite,
    NoBrowser,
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

pub(super) fn cross_site() -> HttpResponse {
    problem_page(&Problem::Refused(
        "This form was not sent from the dashboard, so nothing was changed.".into(),
    ))
}
