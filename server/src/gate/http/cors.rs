//! CORS for the listed origins. Requests from any other get no CORS headers at all.

use actix_cors::Cors;
use actix_web::http::header::{self, HeaderMap, HeaderValue};

use crate::{config::Settings, gate::decision::origin};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Access {
    /// No origins are configured, so a backend's own CORS headers pass. Preflights reach it
    /// only on routes that let anonymous callers in.
    Unmanaged,
    None,
    /// Through `*`: any page may call with a key or token, but not with the user's cookies.
    WithoutCookies,
    Full,
}

/// Allows everything, because only requests that [`Access::of`] has granted reach this layer.
pub(super) fn layer() -> Cors {
    Cors::permissive().max_age(600)
}

impl Access {
    pub(super) fn of(headers: &HeaderMap, settings: &Settings) -> Self {
        if settings.cors.origins.is_empty() && !settings.dev {
            return Self::Unmanaged;
        }
        match headers.get(header::ORIGIN).and_then(|origin| origin.to_str().ok()) {
            Some(origin) if origin::is_listed(origin, settings) => Self::Full,
            Some(_) if origin::allows_any(settings) => Self::WithoutCookies,
            _ => Self::None,
        }
    }

    pub(super) fn is_granted(self) -> bool {
        matches!(self, Self::WithoutCookies | Self::Full)
    }

    /// Keeps a backend's own CORS headers from widening what the settings allow.
    pub(super) fn restrict(self, response: &mut HeaderMap) {
        match self {
            Self::Unmanaged | Self::Full => {}
            Self::WithoutCookies => drop(response.remove(header::ACCESS_CONTROL_ALLOW_CREDENTIALS)),
            Self::None => {
                response.remove(header::ACCESS_CONTROL_ALLOW_ORIGIN);
                response.append(header::VARY, HeaderValue::from_static("Origin"));
            }
        }
    }
}

/// Adds CORS headers to a denial that another proxy will relay, so that the page can read it.
pub(crate) fn allow_reading(settings: &Settings, request: &HeaderMap, response: &mut HeaderMap) {
    let access = Access::of(request, settings);
    if let Some(origin) = request.get(header::ORIGIN).filter(|_| access.is_granted()) {
        let exposed = "www-authenticate, retry-after, x-request-id";
        response.insert(header::ACCESS_CONTROL_ALLOW_ORIGIN, origin.clone());
        response.insert(header::ACCESS_CONTROL_ALLOW_CREDENTIALS, HeaderValue::from_static("true"));
        response.insert(header::ACCESS_CONTROL_EXPOSE_HEADERS, HeaderValue::from_static(exposed));
        access.restrict(response);
    }
}
