//! Writes the settings tables of `docs/reference.md`.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::config::restart::RESTART_ONLY;

const RESTART_MARK: &str = " *Needs a restart.*";
const HEADER: &str = "| Key | Type | Default | Meaning |\n|---|---|---|---|\n";

/// These have a section each. Every other table goes under "general".
const SECTIONS: [&str; 3] = ["routes", "providers", "platforms"];

/// Returns `page` with its generated sections and restart marks brought up to date.
pub(super) fn update(page: &str, schema: &Value) -> String {
    let mut page = mark_variables(page);
    let mut general = schema.clone();
    for name in SECTIONS {
        let field = general["properties"].as_object_mut().unwrap().remove(name).unwrap();
        page = replace_section(&page, name, &nested_table(name, &field));
    }
    replace_section(&page, "general", &keys("", &general))
}

fn replace_section(page: &str, name: &str, text: &str) -> String {
    let start = format!("<!-- generated from the code: {name} -->\n");
    let (before, rest) = page.split_once(&start).unwrap();
    let after = &rest[rest.find("<!-- end of generated text -->").unwrap()..];
    format!("{before}{start}\n{text}{after}")
}

/// The table of variables is written by hand, except for its restart marks.
fn mark_variables(page: &str) -> String {
    let mark = |line: &str| {
        let Some((names, meaning)) = line.strip_prefix("| `").and_then(|it| it.split_once(" | "))
        else {
            return format!("{line}\n");
        };
        let is_variable = |name: &&str| name.starts_with(char::is_uppercase);
        let meaning = meaning.trim_end_matches(" |").trim_end_matches(RESTART_MARK);
        match names.split('`').filter(is_variable).any(needs_restart) {
            true => format!("| `{names} | {}.{RESTART_MARK} |\n", meaning.trim_end_matches('.')),
            false => line.replace(RESTART_MARK, "") + "\n",
        }
    };
    page.lines().map(mark).collect()
}

fn needs_restart(path: &str) -> bool {
    RESTART_ONLY.iter().any(|(name, _)| *name == path)
}

/// If the field holds a table, or a list or map of tables: its TOML header and one table's schema.
fn as_table<'s>(path: &str, field: &'s Value) -> Option<(String, &'s Value)> {
    let forms = [
        (format!("[{path}]"), field),
        (format!("[[{path}]]"), &field["items"]),
        (format!("[{path}.<name>]"), &field["additionalProperties"]),
    ];
    forms.into_iter().find(|(_, it)| it["properties"].is_object() || it["oneOf"].is_array())
}

fn nested_table(path: &str, field: &Value) -> String {
    let (header, table) = as_table(path, field).unwrap();
    let mut text = format!("#### `{header}`\n\n{}", field["description"].as_str().unwrap());
    if needs_restart(path) {
        text += " *Adding or removing the table needs a restart.*";
    }
    let prefix = format!("{}.", header.trim_matches(['[', ']']));
    let body = match table["oneOf"].as_array() {
        Some(variants) => kinds(&prefix, variants),
        None => keys(&prefix, table),
    };
    format!("{text}\n\n{body}")
}

/// A row for each plain key, then a section for each nested table.
fn keys(prefix: &str, table: &Value) -> String {
    let rows: String = rows(prefix, table).into_iter().map(|(_, row)| row + "\n").collect();
    let markdown = if rows.is_empty() { rows } else { format!("{HEADER}{rows}\n") };
    markdown + &nested_tables(prefix, table)
}

fn nested_tables(prefix: &str, table: &Value) -> String {
    let fields = table["properties"].as_object().unwrap();
    let tables = fields.iter().filter(|(key, field)| as_table(key, field).is_some());
    tables.map(|(key, field)| nested_table(&format!("{prefix}{key}"), field)).collect()
}

/// A section for each `kind`. A row that is the same in several kinds is listed once, at the end.
fn kinds(prefix: &str, variants: &[Value]) -> String {
    let name =
        |variant: &Value| variant["properties"]["kind"]["const"].as_str().unwrap().to_owned();
    let mut text = String::new();
    let mut shared_rows = BTreeSet::new();
    for variant in variants {
        let about = variant["description"].as_str().expect("a kind's struct needs a doc comment");
        let (mut own_rows, mut shared_keys) = (String::new(), Vec::new());
        for row in rows(prefix, variant) {
            let users = variants.iter().filter(|other| rows(prefix, other).contains(&row));
            let users: Vec<_> = users.map(|other| format!("`{}`", name(other))).collect();
            let (key, row) = row;
            if users.len() == 1 {
                own_rows += &format!("{row}\n");
            } else {
                shared_keys.push(format!("`{key}`"));
                shared_rows.insert(format!("{row} {} |\n", users.join(", ")));
            }
        }
        text += &format!("#### `kind = \"{}\"`\n\n{about}", name(variant));
        if !shared_keys.is_empty() {
            text += &format!(" It also takes these shared keys: {}.", shared_keys.join(", "));
        }
        text += &format!("\n\n{HEADER}{own_rows}\n{}", nested_tables(prefix, variant));
    }
    text += "#### Keys that several kinds share\n\n";
    text += "| Key | Type | Default | Meaning | Kinds |\n|---|---|---|---|---|\n";
    text.extend(shared_rows);
    text + "\n"
}

/// Each plain key and its row, with the required keys first.
fn rows(prefix: &str, table: &Value) -> Vec<(String, String)> {
    let mut rows = Vec::new();
    for (key, field) in table["properties"].as_object().unwrap() {
        if as_table(key, field).is_some() || field.get("const").is_some() {
            continue;
        }
        let description = field["description"].as_str().unwrap();
        let is_required =
            table["required"].as_array().is_some_and(|it| it.contains(&key[..].into()));
        let (meaning, default) = match description.rsplit_once("\n\n") {
            Some((meaning, "Required.")) => (meaning, "required".into()),
            Some((meaning, last)) if last.starts_with("Default: ") => {
                (meaning, last.trim_start_matches("Default: ").into())
            }
            _ if is_required => (description, "required".into()),
            _ => (description, default_value(&field["default"])),
        };
        let meaning = meaning.replace("\n\n", " ").replace('|', "\\|");
        let mark = if needs_restart(&format!("{prefix}{key}")) { RESTART_MARK } else { "" };
        let row = format!("| `{key}` | {} | {default} | {meaning}{mark} |", type_name(field));
        rows.push((key.clone(), row));
    }
    rows.sort_by_key(|(_, row)| !row.contains("| required |"));
    rows
}

fn default_value(value: &Value) -> String {
    match value.to_string().as_str() {
        "null" | "[]" | "{}" | "\"\"" => String::new(),
        text => format!("`{text}`"),
    }
}

fn type_name(field: &Value) -> String {
    if let Some(title) = field["title"].as_str() {
        return title.into();
    }
    if let Some(values) = field["enum"].as_array() {
        let values: Vec<_> = values.iter().map(|value| format!("`{value}`")).collect();
        return match values.split_last() {
            Some((last, others)) if !others.is_empty() => {
                format!("{} or {last}", others.join(", "))
            }
            _ => values.concat(),
        };
    }
    match field["type"].as_str().unwrap() {
        "array" => format!("list of {}", plural(&field["items"])),
        "object" => format!("table of {}", plural(&field["additionalProperties"])),
        other => other.into(),
    }
}

fn plural(field: &Value) -> String {
    let name = type_name(field);
    match name.split_once(" of ") {
        Some((container, contents)) => format!("{container}s of {contents}"),
        None if field["enum"].is_array() => name,
        None => format!("{name}s"),
    }
}
