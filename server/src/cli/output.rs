//! Printing. Callers choose much of what is shown, so nothing reaches a terminal that it would obey.

use std::io::{self, Write};

use chrono::{DateTime, SecondsFormat};
use comfy_table::{Table, presets::NOTHING};
use serde_json::Value;

use super::{Failure, Result};

/// A heading, and the field under it. In `a|b`, `b` stands in when `a` is null.
pub(super) type Column = (&'static str, &'static str);

/// As it is, to standard output.
pub(super) fn write(bytes: impl AsRef<[u8]>) -> Result {
    let mut out = io::stdout().lock();
    out.write_all(bytes.as_ref()).and_then(|()| out.flush()).map_err(Failure::of_writing)
}

pub(super) fn line(text: impl AsRef<str>) -> Result {
    write(inert(text.as_ref()) + "\n")
}

/// To standard error, where it stays out of a script's way.
pub(super) fn note(text: impl AsRef<str>) {
    let _ = writeln!(io::stderr(), "{}", inert(text.as_ref()));
}

/// On one line. What [`inert`] spells out is still the same string to a JSON reader.
pub(super) fn json(value: &Value) -> Result {
    line(value.to_string())
}

pub(super) fn table(columns: &[Column], items: &[Value]) -> Result {
    let headings = columns.iter().map(|(heading, _)| heading.to_uppercase()).collect();
    let row = |item| columns.iter().map(|(_, name)| field(item, name)).collect();
    grid([headings].into_iter().chain(items.iter().map(row)))
}

/// One item, a field a line.
pub(super) fn details(columns: &[Column], item: &Value) -> Result {
    grid(columns.iter().map(|(heading, name)| vec![(*heading).to_owned(), field(item, name)]))
}

pub(super) fn grid(rows: impl Iterator<Item = Vec<String>>) -> Result {
    let mut table = Table::new();
    table.load_style(NOTHING).add_rows(rows.map(|row| row.into_iter().map(|cell| inert(&cell))));
    for column in table.column_iter_mut() {
        column.set_padding((0, 2));
    }
    write(table.trim_fmt() + "\n")
}

/// A field as people read it.
pub(super) fn field(item: &Value, names: &str) -> String {
    let found = names.split('|').map(|name| (name, &item[name])).find(|(_, it)| !it.is_null());
    let text = match found {
        None => String::new(),
        Some((name, Value::String(text))) if name == "at" || name.ends_with("_at") => {
            let time = DateTime::parse_from_rfc3339(text);
            time.map_or(text.clone(), |time| time.to_rfc3339_opts(SecondsFormat::Secs, true))
        }
        Some((_, Value::String(text))) => text.clone(),
        Some((_, Value::Bool(is))) => if *is { "yes" } else { "no" }.into(),
        Some((_, Value::Array(all))) => {
            all.iter().filter_map(Value::as_str).collect::<Vec<_>>().join(" ")
        }
        Some((_, other)) => other.to_string(),
    };
    if text.is_empty() { "-".into() } else { text }
}

pub(super) fn items(list: &Value) -> &[Value] {
    list.as_array().map_or(&[], Vec::as_slice)
}

pub(super) fn counted(count: u64, noun: &str) -> String {
    let ending = if noun.ends_with("ch") { "es" } else { "s" };
    format!("{count} {noun}{}", if count == 1 { "" } else { ending })
}

/// Spells out control characters, and those that break a line or reverse its direction.
fn inert(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for c in text.chars() {
        if c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}') {
            safe.push_str(&format!("\\u{:04x}", u32::from(c)));
        } else {
            safe.push(c);
        }
    }
    safe
}
