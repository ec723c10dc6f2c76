//! Printing. Much of the text comes from the gateway's clients, so control characters are escaped.

use std::io::{self, Write};

use comfy_table::{Table, presets::NOTHING};
use serde::Serialize;

use super::{Failure, Result};

/// A heading, and how to get the cell under it from an item.
pub(super) type Column<T> = (&'static str, fn(&T) -> String);

/// Writes to standard output, without escaping.
pub(super) fn write(bytes: impl AsRef<[u8]>) -> Result {
    let mut out = io::stdout().lock();
    out.write_all(bytes.as_ref()).and_then(|()| out.flush()).map_err(Failure::from_write_error)
}

pub(super) fn line(text: impl AsRef<str>) -> Result {
    write(escape(text.as_ref()) + "\n")
}

/// Writes to standard error, so that a script which reads the output does not get it.
pub(super) fn remark(text: impl AsRef<str>) {
    let _ = writeln!(io::stderr(), "{}", escape(text.as_ref()));
}

/// On one line. The escapes that [`escape`] adds are valid JSON, and leave the value the same.
pub(super) fn json(value: &impl Serialize) -> Result {
    line(serde_json::json!(value).to_string())
}

/// One item on each line.
pub(super) fn table<'a, T: 'a>(
    columns: &[Column<T>],
    items: impl IntoIterator<Item = &'a T>,
) -> Result {
    let headings = columns.iter().map(|(heading, _)| heading.to_uppercase()).collect();
    let row = |item| columns.iter().map(|(_, cell)| cell(item)).collect();
    grid([headings].into_iter().chain(items.into_iter().map(row)))
}

/// One item, with a field on each line.
pub(super) fn details<T>(columns: &[Column<T>], item: &T) -> Result {
    grid(columns.iter().map(|(heading, cell)| vec![(*heading).to_owned(), cell(item)]))
}

pub(super) fn or_dash(cell: &str) -> &str {
    if cell.is_empty() { "-" } else { cell }
}

pub(super) fn grid(rows: impl Iterator<Item = Vec<String>>) -> Result {
    let mut table = Table::new();
    table
        .load_style(NOTHING)
        .add_rows(rows.map(|row| row.into_iter().map(|cell| escape(or_dash(&cell)))));
    for column in table.column_iter_mut() {
        column.set_padding((0, 2));
    }
    write(table.trim_fmt() + "\n")
}

pub(super) fn counted(count: u64, noun: &str) -> String {
    let ending = if noun.ends_with("ch") { "es" } else { "s" };
    format!("{count} {noun}{}", if count == 1 { "" } else { ending })
}

/// Escapes control characters, and those that break a line or reverse its direction.
fn escape(text: &str) -> String {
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
