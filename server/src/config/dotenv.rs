//! Reading a `.env` file, which often belongs to the app and follows the rules of its framework.
//!
//! No line is an error here. A line that cannot be read is marked, and matters only if Doorward
//! uses its variable.

use std::collections::HashMap;

use super::decode_text;

/// The longest `${NAME:-default}`, in characters.
const MAX_REFERENCE_LEN: usize = 1024;
const MAX_VALUE_LEN: usize = 1 << 20;

const UNESCAPED: &str = "holds quotes or a backslash, which are removed as in a shell: put the \
                         value in quotes to be exact";
const COMMENT: &str = "starts with #, so it is taken for a comment: if it is the value, put it in \
                       single quotes";

pub(super) struct Entry {
    pub line: usize,
    /// The error says what is wrong with the line, without quoting it.
    pub value: Result<String, String>,
    /// Why the value may not be what its writer meant.
    pub warning: Option<&'static str>,
}

/// `process` holds the process's own variables, for `${NAME}`. A later line beats an earlier one.
pub(super) fn parse(bytes: &[u8], process: &HashMap<String, String>) -> HashMap<String, Entry> {
    let text = decode_text(bytes).unwrap_or_else(|_| {
        String::from_utf8_lossy(bytes).trim_start_matches('\u{feff}').replace("\r\n", "\n")
    });
    let lines: Vec<&str> = text.split('\n').collect();
    let mut entries = HashMap::<String, Entry>::new();
    let mut index = 0;
    while let Some(line) = lines.get(index) {
        index += 1;
        let Some((name, value)) = assignment(line) else { continue };
        let (line, continued) = (index, continued_lines(value, &lines[index..]));
        let value = [&[value], continued].concat().join("\n");
        index += continued.len();

        let look_up = |name: &str| match process.get(name) {
            Some(value) => Some(value.clone()),
            None => entries.get(name)?.value.clone().ok(),
        };
        let (value, warning) = match read_value(&value, &look_up) {
            Ok((value, warning)) => (Ok(value), warning),
            Err(problem) => (Err(problem), None),
        };
        entries.insert(name.into(), Entry { line, value, warning });
    }
    entries
}

/// The name, and all that follows the `=`.
fn assignment(line: &str) -> Option<(&str, &str)> {
    let (name, value) = line.split_once('=')?;
    let name = name.trim();
    let exported = name.strip_prefix("export").filter(|rest| rest.starts_with([' ', '\t']));
    let name = exported.map_or(name, str::trim_start);
    let is_name = !name.is_empty() && name.chars().all(|c| is_name_char(c) || c == '.');
    is_name.then_some((name, value))
}

fn is_name_char(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}

/// The following lines that belong to a quoted value, such as a PEM key. There are none unless the
/// quote closes at the end of a line, so that a forgotten quote does not swallow other variables.
fn continued_lines<'l>(value: &str, following: &'l [&'l str]) -> &'l [&'l str] {
    let mut chars = value.trim_start().chars();
    let Some(quote) = chars.next().filter(|c| matches!(c, '"' | '\'')) else { return &[] };
    if after_quote(chars.as_str(), quote).is_some() {
        return &[];
    }
    let mut ends =
        following.iter().enumerate().filter_map(|(at, it)| Some((at, after_quote(it, quote)?)));
    match ends.next() {
        Some((last, rest)) if without_comment(rest).is_empty() => &following[..=last],
        _ => &[],
    }
}

/// What follows the first closing `quote`.
fn after_quote(text: &str, quote: char) -> Option<&str> {
    let mut chars = text.chars();
    loop {
        match chars.next()? {
            '\\' if quote == '"' => _ = chars.next(),
            c if c == quote => return Some(chars.as_str()),
            _ => {}
        }
    }
}

/// A comment starts at a `#` that follows a space.
fn without_comment(text: &str) -> &str {
    let comment = text.match_indices('#').find(|(at, _)| text[..*at].ends_with([' ', '\t']));
    comment.map_or(text, |(at, _)| &text[..at]).trim()
}

/// A piece of a value. Variables are expanded in it unless it is literal.
enum Piece {
    Literal(char),
    Expandable(char),
}

/// The value, and any warning about it.
fn read_value(
    raw: &str,
    look_up: &dyn Fn(&str) -> Option<String>,
) -> Result<(String, Option<&'static str>), String> {
    // Otherwise `ADMIN_TOKEN=# a hint from a template` would make that sentence the token.
    if let Some(comment) = raw.strip_prefix('#') {
        let looks_like_a_value = !comment.is_empty() && !comment.starts_with(' ');
        return Ok((String::new(), looks_like_a_value.then_some(COMMENT)));
    }
    if raw.contains(['\0', '\u{fffd}']) {
        return Err("is not in UTF-8: save the file as UTF-8".into());
    }
    let (plain, is_quoted) = (without_comment(raw), raw.trim_start().starts_with(['"', '\'']));
    let needs_shell_rules = is_quoted || plain.contains(['"', '\'', '\\']);
    let (pieces, was_unescaped) = match needs_shell_rules
        .then(|| shell_word(raw.trim_start()))
        .flatten()
    {
        Some(pieces) => (pieces, !is_quoted),
        None if is_quoted => {
            return Err("has a quote that does not close at the end of the value, or an unknown \
                        backslash escape: put the value in single quotes"
                .into());
        }
        // Such as `it's fine`.
        None => (plain.chars().map(Piece::Expandable).collect(), false),
    };
    Ok((expand(&pieces, look_up)?, was_unescaped.then_some(UNESCAPED)))
}

/// Reads one word with a shell's quotes and escapes. `None` if `raw` is not exactly that.
fn shell_word(raw: &str) -> Option<Vec<Piece>> {
    let (mut pieces, mut quote, mut chars) = (Vec::new(), None, raw.chars());
    while let Some(c) = chars.next() {
        match (quote, c) {
            (Some(open), _) if c == open => quote = None,
            (Some('\''), _) => pieces.push(Piece::Literal(c)),
            (None, '"' | '\'') => quote = Some(c),
            (None, ' ' | '\t') => {
                let rest = chars.as_str().trim();
                return (rest.is_empty() || rest.starts_with('#')).then_some(pieces);
            }
            (_, '\\') => pieces.push(Piece::Literal(match chars.next()? {
                'n' => '\n',
                escaped @ ('\\' | '\'' | '"' | '$' | ' ') => escaped,
                _ => return None,
            })),
            _ => pieces.push(Piece::Expandable(c)),
        }
    }
    quote.is_none().then_some(pieces)
}

/// Expands `${NAME}`, `${NAME:-default}` and `$NAME`. A `$` that names no set variable is kept,
/// since generated secrets often hold one.
fn expand(pieces: &[Piece], look_up: &dyn Fn(&str) -> Option<String>) -> Result<String, String> {
    let (mut value, mut at) = (String::new(), 0);
    while let Some(piece) = pieces.get(at) {
        at += 1;
        let (Piece::Literal(c) | Piece::Expandable(c)) = *piece;
        if !matches!(piece, Piece::Expandable('$')) {
            value.push(c);
            continue;
        }
        let rest = pieces[at..].iter().take(MAX_REFERENCE_LEN).map_while(|piece| match piece {
            Piece::Expandable(c) => Some(*c),
            Piece::Literal(_) => None,
        });
        let rest: String = rest.collect();
        let braced = rest.strip_prefix('{').and_then(|rest| rest.split_once('}'));
        let (found, len) = match braced {
            Some((inside, _)) => {
                let found = match inside.split_once(":-") {
                    Some((name, default)) => {
                        look_up(name).filter(|it| !it.is_empty()).or(Some(default.into()))
                    }
                    None => look_up(inside),
                };
                let len = inside.chars().count() + 2;
                // A value that is nothing but an unset variable is unset too.
                let is_whole_value = len + 1 == pieces.len();
                let found = found.or(is_whole_value.then(String::new)).ok_or(
                    "refers to a ${...} variable that is not set: set it, or put the value in single quotes",
                )?;
                (Some(found), len)
            }
            None => {
                let name = rest.split(|c| !is_name_char(c)).next().unwrap_or_default();
                (look_up(name), name.len())
            }
        };
        match found {
            Some(found) if value.len() + found.len() > MAX_VALUE_LEN => {
                return Err("is longer than 1 MiB once its variables are expanded".into());
            }
            Some(found) => {
                value.push_str(&found);
                at += len;
            }
            None => value.push('$'),
        }
    }
    Ok(value)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> Result<String, String> {
        let process = HashMap::from([("DB_USER".to_owned(), "jo".to_owned())]);
        let bytes = format!("EARLIER=1\n{text}\nLATER=\"2\"\n");
        let mut entries = parse(bytes.as_bytes(), &process);
        assert_eq!(entries["LATER"].value.as_deref(), Ok("2"), "{text}");
        entries.remove("A").unwrap().value
    }

    #[test]
    fn a_value_is_read_as_its_writer_meant_it() {
        for (line, expected) in [
            ("A=My App", "My App"),
            ("A=it's fine # really", "it's fine"),
            ("export A = https://a.test, https://b.test ", "https://a.test, https://b.test"),
            ("A=abc$tail$", "abc$tail$"),
            ("A=a#b", "a#b"),
            ("A=# leave this empty to have one generated", ""),
            ("A=#a", ""),
            ("A= # none", ""),
            ("A=C:\\data\\app", "C:\\data\\app"),
            ("A=a\\$b", "a$b"),
            ("A=\"a # b\\n\\\"\" # c", "a # b\n\""),
            ("A='${DB_USER} \\n'", "${DB_USER} \\n"),
            ("A=${DB_USER}:$DB_USER:${EARLIER}:${UNSET:-x}", "jo:jo:1:x"),
            ("A=${UNSET}", ""),
            ("A=\"first\nA=inner\nlast\"", "first\nA=inner\nlast"),
            ("A=1\nnot an assignment\n# A=3\nA=2", "2"),
        ] {
            assert_eq!(read(line).as_deref(), Ok(expected), "{line}");
        }
    }

    #[test]
    fn a_value_in_doubt_is_an_error_that_does_not_quote_it_or_affect_other_lines() {
        for line in ["A=\"secret", "A='secret' more", "A=secret${UNSET}", "A=secret\u{fffd}"] {
            assert!(!read(line).unwrap_err().contains("secret"), "{line}");
        }
    }
}
