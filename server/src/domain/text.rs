//! Making untrusted text safe to store.

use std::borrow::Cow;

/// At most `limit` bytes of `text`, without the NUL that Postgres cannot store.
pub(crate) fn storable(text: &str, limit: usize) -> Cow<'_, str> {
    let text = &text[..text.floor_char_boundary(limit)];
    if text.contains('\0') { text.replace('\0', "?").into() } else { text.into() }
}

/// `text` quoted for a message: shortened, with control characters spelled out.
pub(crate) fn quoted(text: &str) -> String {
    const LIMIT: usize = 120;
    let ellipsis = if text.len() > LIMIT { "…" } else { "" };
    format!("{:?}{ellipsis}", &text[..text.floor_char_boundary(LIMIT)])
}

/// Whether `text` can be a scope: RFC 6749's scope-token, which is safe in headers and challenges.
pub(crate) fn is_scope(text: &str) -> bool {
    (1..=128).contains(&text.len())
        && text.bytes().all(|byte| byte.is_ascii_graphic() && !matches!(byte, b'"' | b'\\'))
}

/// Whether `text` can name a user, session or token: short, and with nothing invisible in it.
pub(crate) fn is_identifier(text: &str) -> bool {
    (1..=512).contains(&text.len()) && text.trim() == text && !text.contains(char::is_control)
}

/// A name without its case, punctuation and invisible characters, as a lenient parser might read it.
/// It is upper-cased first because Go's JSON parser treats `ſ` as `s`.
pub(crate) fn fold_name(name: &str) -> String {
    let before_nul = name.split('\0').next().unwrap_or_default();
    let letters = before_nul.chars().filter(|c| c.is_alphanumeric());
    letters.flat_map(char::to_uppercase).flat_map(char::to_lowercase).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn storable_text_is_cut_between_characters_and_has_no_nul() {
        assert_eq!(storable("a\0é", 3), "a?");
        assert_eq!(storable("aé", 3), "aé");
    }
}
