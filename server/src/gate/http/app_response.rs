//! What Doorward adds to the headers of the app's response. The app's own lines are never lost.

use actix_web::http::header::{CACHE_CONTROL, HeaderMap, HeaderValue};

use super::response::REQUEST_ID;
use crate::domain::RequestId;

/// Doorward's id comes first, since it is the one that the audit log knows.
pub(super) fn add_request_id(headers: &mut HeaderMap, id: RequestId) {
    let id = id.header_value();
    for from_app in headers.insert(REQUEST_ID, id.clone()).filter(|value| *value != id) {
        headers.append(REQUEST_ID, from_app);
    }
}

/// A shared cache does not know that `X-Api-Key` or a cookie changes the response, and would give
/// one caller's to the next. So it becomes `private`, unless the app has decided about such caches.
pub(super) fn keep_from_shared_caches(headers: &mut HeaderMap) {
    let is_decided = headers.get_all(CACHE_CONTROL).any(|line| {
        // Quoted text lists field names, as in `no-cache="public"`.
        let unquoted = line.as_bytes().split(|byte| *byte == b'"').step_by(2);
        unquoted.flat_map(|part| part.split(|byte| *byte == b',')).any(decides_sharing)
    });
    if !is_decided {
        headers.append(CACHE_CONTROL, HeaderValue::from_static("private"));
    }
}

fn decides_sharing(directive: &[u8]) -> bool {
    let directive = directive.trim_ascii();
    let name = directive.split(|byte| *byte == b'=').next().unwrap_or_default();
    name.eq_ignore_ascii_case(b"s-maxage")
        || [&b"public"[..], b"private", b"no-store"]
            .iter()
            .any(|it| directive.eq_ignore_ascii_case(it))
}
