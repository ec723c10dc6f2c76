//! CORS for the listed origins. Requests from any other get no CORS headers at all.
//!
//! This does not use actix-cors, which overwrites the `Vary` and `Access-Control-Expose-Headers`
//! lines that the app sent.

use actix_web::{
    HttpResponse,
    dev::RequestHead,
    http::{
        Method,
        header::{
            ACCESS_CONTROL_ALLOW_CREDENTIALS, ACCESS_CONTROL_ALLOW_HEADERS,
            ACCESS_CONTROL_ALLOW_METHODS, ACCESS_CONTROL_ALLOW_ORIGIN,
            ACCESS_CONTROL_EXPOSE_HEADERS, ACCESS_CONTROL_MAX_AGE, ACCESS_CONTROL_REQUEST_HEADERS,
            ACCESS_CONTROL_REQUEST_METHOD, HeaderMap, HeaderName, HeaderValue, ORIGIN, VARY,
        },
    },
};

use crate::{config::Settings, gate::decision::origin};

const COMMON_METHODS: &str = "GET, HEAD, POST, PUT, PATCH, DELETE, OPTIONS";
const MAX_AGE_SECONDS: u32 = 600;

/// What the page that made a request may read.
pub(crate) enum Cors {
    /// No origins are configured, so the app's own CORS headers pass.
    Unmanaged,
    Denied,
    Allowed {
        origin: HeaderValue,
        with_cookies: bool,
    },
}

impl Cors {
    pub(crate) fn of(request: &HeaderMap, settings: &Settings) -> Self {
        // With `passthrough` this applies to Doorward's own responses only. Any page may read those,
        // though not with cookies, so that it can tell an expired token from a network error.
        let allows_any = settings.cors.passthrough || origin::allows_any(settings);
        if settings.cors.origins.is_empty() && !settings.dev && !allows_any {
            return Self::Unmanaged;
        }
        let Some(origin) = request.get(ORIGIN) else { return Self::Denied };
        match origin.to_str().map(|text| origin::is_listed(text, settings)) {
            Ok(is_listed) if is_listed || allows_any => {
                Self::Allowed { origin: origin.clone(), with_cookies: is_listed }
            }
            _ => Self::Denied,
        }
    }

    /// The response to a preflight from an allowed origin. `None` for any other request.
    pub(super) fn preflight(&self, request: &RequestHead) -> Option<HttpResponse> {
        if request.method != Method::OPTIONS || !matches!(self, Self::Allowed { .. }) {
            return None;
        }
        let method = request.headers.get(ACCESS_CONTROL_REQUEST_METHOD)?;
        let method = Method::from_bytes(method.as_bytes()).ok()?;
        let methods = match COMMON_METHODS.split(", ").any(|common| common == method) {
            true => COMMON_METHODS.to_owned(),
            false => format!("{COMMON_METHODS}, {method}"),
        };
        let mut response = HttpResponse::Ok();
        response
            .insert_header((ACCESS_CONTROL_ALLOW_METHODS, methods))
            .insert_header((ACCESS_CONTROL_MAX_AGE, MAX_AGE_SECONDS))
            .insert_header((
                VARY,
                "Origin, Access-Control-Request-Method, Access-Control-Request-Headers",
            ));
        if let Some(headers) = request.headers.get(ACCESS_CONTROL_REQUEST_HEADERS) {
            response.insert_header((ACCESS_CONTROL_ALLOW_HEADERS, headers.clone()));
        }
        let mut response = response.finish();
        self.set_origin(response.headers_mut());
        Some(response)
    }

    pub(crate) fn apply(&self, response: &mut HeaderMap) {
        if matches!(self, Self::Unmanaged) {
            return;
        }
        if matches!(self, Self::Allowed { .. }) {
            // Named one by one, because `*` does not work for a request with cookies.
            let names: Vec<_> = response.keys().map(HeaderName::as_str).collect();
            if let Ok(names) = HeaderValue::from_str(&names.join(", ")) {
                response.append(ACCESS_CONTROL_EXPOSE_HEADERS, names);
            }
        }
        self.set_origin(response);
        response.append(VARY, HeaderValue::from_static("Origin"));
    }

    /// These two replace the app's own, which must not allow more than the settings do.
    fn set_origin(&self, response: &mut HeaderMap) {
        response.remove(ACCESS_CONTROL_ALLOW_ORIGIN);
        response.remove(ACCESS_CONTROL_ALLOW_CREDENTIALS);
        if let Self::Allowed { origin, with_cookies } = self {
            response.insert(ACCESS_CONTROL_ALLOW_ORIGIN, origin.clone());
            if *with_cookies {
                response.insert(ACCESS_CONTROL_ALLOW_CREDENTIALS, HeaderValue::from_static("true"));
            }
        }
    }
}
