//! Fields that several providers' JSON responses have in common.

use serde_json::Value;

/// A JSON string, unless it is empty.
pub(crate) fn text(value: &Value) -> Option<String> {
    value.as_str().filter(|text| !text.is_empty()).map(str::to_owned)
}

/// The `first_name` and `last_name` of a user, as Directus and WorkOS give them.
pub(crate) fn full_name(user: &Value) -> Option<String> {
    let parts = ["first_name", "last_name"].into_iter().filter_map(|part| text(&user[part]));
    parts.reduce(|first, last| format!("{first} {last}"))
}
