//! Reading one cell. No message quotes it, since it may hold a key.

use base64::{Engine, engine::general_purpose::STANDARD_NO_PAD};

use crate::{
    admin::ops::input,
    domain::{ApiKey, Digest, MAX_KEY_LEN, Secret, text::is_scope},
};

/// Removes padding, and the quotes that a CSV reader leaves on `a, "b"` and Excel's `="007"`.
pub(super) fn tidy(cell: &str) -> &str {
    let cell =
        cell.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}'));
    let inner = cell.strip_prefix('=').unwrap_or(cell).strip_prefix('"');
    inner.and_then(|it| it.strip_suffix('"')).filter(|it| !it.contains('"')).unwrap_or(cell)
}

/// Whether the cell is one of the ways in which databases and data tools write a missing value.
pub(super) fn is_null(cell: &str) -> bool {
    ["", "null", "\\N", "n/a", "na", "nan", "none", "-"]
        .iter()
        .any(|it| cell.eq_ignore_ascii_case(it))
}

pub(super) fn tenant(cell: &str) -> Result<String, String> {
    check_unformatted("tenant", cell)?;
    input::text("tenant", &text("tenant", cell)?).map_err(|error| error.to_string())
}

/// The cell as it is, unless a spreadsheet has damaged it.
pub(super) fn text(column: &'static str, cell: &str) -> Result<String, String> {
    check_intact(column, cell)?;
    Ok(cell.to_owned())
}

/// The key's digest, and its prefix if the key itself is given.
pub(super) fn credential(key: &str, sha256: &str) -> Result<(Digest, String), String> {
    let digest = (!is_null(sha256)).then(|| digest(sha256)).transpose()?;
    if is_null(key) {
        return Ok((digest.ok_or("it has neither a key nor a sha256")?, String::new()));
    }
    check_intact("key", key).and_then(|()| check_unformatted("key", key))?;
    if key.len() > MAX_KEY_LEN {
        return Err(format!("key must be at most {MAX_KEY_LEN} characters"));
    }
    if !key.bytes().all(|byte| byte.is_ascii_graphic() || byte == b' ') {
        return Err("key must be printable ASCII on one line, as a header carries it".into());
    }
    let key = ApiKey::from(Secret::new(key));
    let actual = key.digest();
    if digest.is_some_and(|given| given != actual) {
        return Err("sha256 is not the SHA-256 of key: give one of them".into());
    }
    Ok((actual, key.prefix()))
}

/// Separated by spaces, commas or semicolons; or a JSON or Postgres array.
pub(super) fn scopes(cell: &str) -> Result<Vec<String>, String> {
    let array = |open, close| cell.strip_prefix(open)?.strip_suffix(close);
    let list = array('[', ']').or_else(|| array('{', '}')).unwrap_or(cell);
    let scopes = list.split([' ', '\u{a0}', ',', ';']).map(|it| it.trim_matches(['"', '\'']));
    let scopes: Vec<_> =
        scopes.filter(|it| !it.is_empty() && !is_null(cell)).take(1000).map(String::from).collect();
    // The error of the general validation would quote the scope, which may be a misplaced key.
    if !scopes.iter().all(|scope| is_scope(scope)) {
        return Err("scopes must be on one line, each up to 128 ASCII characters".into());
    }
    Ok(scopes)
}

fn digest(cell: &str) -> Result<Digest, String> {
    check_intact("sha256", cell)?;
    let cell = cell.strip_prefix("sha256:").unwrap_or(cell);
    let digits = ["\\x", "0x"].iter().find_map(|mark| cell.strip_prefix(mark)).unwrap_or(cell);
    // Hexadecimal that was cut short could pass as base64, so it is never read as that.
    let bytes = if digits.bytes().all(|byte| byte.is_ascii_hexdigit()) {
        hex::decode(digits).ok()
    } else {
        let standard = cell.trim_end_matches('=').replace('-', "+").replace('_', "/");
        STANDARD_NO_PAD.decode(standard).ok()
    };
    let digest = bytes.and_then(|bytes| bytes.try_into().ok()).map(Digest);
    digest.ok_or_else(|| "sha256 must be 64 hexadecimal digits, or 32 bytes in base64".into())
}

/// Refuses a cell that a spreadsheet has rounded as a number, or evaluated as a formula.
fn check_intact(column: &str, cell: &str) -> Result<(), String> {
    let is_rounded = cell.split_once('+').is_some_and(|(number, exponent)| {
        let number = number.strip_suffix(['E', 'e']);
        is_digits(exponent) && number.is_some_and(|it| it.split(['.', ',']).all(is_digits))
    });
    let is_error = ["#NAME?", "#VALUE!", "#REF!", "#DIV/0!", "#NUM!", "#N/A", "#ERROR!"]
        .contains(&cell)
        || (cell.len() > 2 && cell.bytes().all(|it| it == b'#'));
    let damage = match (is_rounded, is_error) {
        (true, _) => "rounded to scientific notation",
        (_, true) => "replaced with an error",
        _ => return Ok(()),
    };
    Err(format!("{column} was {damage} by a spreadsheet: export it again, as a text column"))
}

/// Refuses `1001.0` and `1,001`: a spreadsheet made them from `1001`, which they would not match.
fn check_unformatted(column: &str, cell: &str) -> Result<(), String> {
    let mut groups = cell.split(['.', ',', ' ', '\u{a0}', '\u{202f}']).peekable();
    let is_number = groups.next().is_some_and(is_digits) && groups.peek().is_some();
    if is_number && groups.all(|it| matches!(it, "0" | "00") || (it.len() == 3 && is_digits(it))) {
        return Err(format!(
            "{column} was formatted as a number: export it again, as a text column"
        ));
    }
    Ok(())
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}
