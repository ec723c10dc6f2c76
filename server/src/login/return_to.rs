//! Where a browser may be sent after signing in or out.

use percent_encoding::{AsciiSet, CONTROLS, percent_decode_str, utf8_percent_encode};
use url::Url;

use crate::{config::Settings, gate::decision::origin};

/// It has to fit in a cookie.
const MAX_LEN: usize = 2000;
const UNSAFE: &AsciiSet = &CONTROLS.add(b' ').add(b'"').add(b'<').add(b'>').add(b'\\');

/// A path on this site, or a URL at `public_url` or an origin that `cors.origins` names.
pub(super) fn checked(requested: &str, settings: &Settings) -> Option<String> {
    let safe = match Url::parse(requested) {
        Ok(url) => {
            let is_own =
                settings.public_url.as_ref().is_some_and(|own| own.origin() == url.origin());
            let is_known =
                is_own || origin::is_listed(&url.origin().ascii_serialization(), settings);
            (is_known && matches!(url.scheme(), "http" | "https")).then(|| url.into())
        }
        Err(_) => {
            is_local_path(requested).then(|| utf8_percent_encode(requested, UNSAFE).to_string())
        }
    };
    safe.filter(|safe: &String| safe.len() <= MAX_LEN)
}

/// Whether the path stays on this site. Browsers drop tabs and line breaks and read `\` as `/`, and
/// a later redirect may decode the path or resolve its dot segments.
fn is_local_path(requested: &str) -> bool {
    let path = requested.split(['?', '#']).next().unwrap_or_default();
    let decoded = percent_decode_str(path).decode_utf8_lossy();
    path.starts_with('/')
        && !decoded.starts_with("//")
        && !decoded.contains(|c: char| c == '\\' || c.is_control())
        && !decoded.split('/').any(|segment| matches!(segment, "." | ".."))
}
