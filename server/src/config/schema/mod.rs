//! Generates `doorward.schema.json` and the settings tables of `docs/reference.md` from the
//! settings structs. Only tests compile this; `INSTA_UPDATE=always` makes them rewrite both files.

mod reference;
mod tests;
mod values;

use serde_json::{Map, Value, json};
pub(super) use values::AddressRange;

/// Matches a string that contains `${NAME}`, whose value an editor cannot know.
const VARIABLE: &str = r"\$\{[^}]+\}";

/// The schema of `T` in a simple form that both outputs start from: it has no references and no
/// nulls, and every key has a description.
fn describe<T: schemars::JsonSchema>() -> Value {
    let mut schema = schemars::schema_for!(T).to_value();
    let definitions = schema.as_object_mut().unwrap().remove("$defs").unwrap_or_default();
    simplify(&mut schema, &definitions);
    schema
}

fn simplify(schema: &mut Value, definitions: &Value) {
    let Some(keywords) = schema.as_object_mut() else { return };
    remove_null(keywords);
    inline_reference(keywords, definitions);
    merge_documented_variants(keywords);
    // Formats such as `uint32` are not part of JSON Schema.
    keywords.remove("format");
    if let Some(Value::String(text)) = keywords.get_mut("description") {
        let paragraphs: Vec<_> = text.split("\n\n").map(|it| it.replace('\n', " ")).collect();
        *text = paragraphs.join("\n\n");
    }
    for child in children(schema) {
        simplify(child, definitions);
    }
    for (key, field) in schema.get("properties").and_then(Value::as_object).into_iter().flatten() {
        let is_tag = field.get("const").is_some();
        assert!(is_tag || field.get("description").is_some(), "`{key}` needs a doc comment");
    }
}

/// TOML has no null: an `Option` is a key that may be left out.
fn remove_null(keywords: &mut Map<String, Value>) {
    if keywords.get("default") == Some(&Value::Null) {
        keywords.remove("default");
    }
    if let Some(Value::Array(types)) = keywords.get_mut("type") {
        types.retain(|name| name != "null");
        if let [only] = &types[..] {
            keywords["type"] = only.clone();
        }
    }
    if let Some(Value::Array(choices)) = keywords.get("anyOf")
        && let [Value::Object(inner), null] = &choices.clone()[..]
        && null["type"] == "null"
    {
        keywords.remove("anyOf");
        keywords.extend(inner.clone());
    }
}

/// The type's own doc comment is left out, so that it cannot hide a field that has none.
fn inline_reference(keywords: &mut Map<String, Value>, definitions: &Value) {
    let Some(Value::String(reference)) = keywords.remove("$ref") else { return };
    let definition = definitions[reference.trim_start_matches("#/$defs/")].as_object().unwrap();
    for (keyword, value) in definition.iter().filter(|(keyword, _)| *keyword != "description") {
        keywords.entry(keyword).or_insert(value.clone());
    }
}

/// Lists a plain enum's values under `enum`, whether or not its variants have doc comments.
fn merge_documented_variants(keywords: &mut Map<String, Value>) {
    let Some(Value::Array(variants)) = keywords.get("oneOf") else { return };
    if variants.iter().all(|variant| variant["type"] == "string") {
        let values = variants.iter().flat_map(|variant| match &variant["enum"] {
            Value::Array(values) => values.clone(),
            _ => vec![variant["const"].clone()],
        });
        keywords.insert("enum".into(), values.collect());
        keywords.insert("type".into(), "string".into());
        keywords.remove("oneOf");
    }
}

/// The schemas directly inside this one.
fn children(schema: &mut Value) -> Vec<&mut Value> {
    let mut children = Vec::new();
    for (keyword, value) in schema.as_object_mut().into_iter().flatten() {
        match (keyword.as_str(), value) {
            ("properties", Value::Object(fields)) => children.extend(fields.values_mut()),
            ("anyOf" | "oneOf", Value::Array(choices)) => children.extend(choices),
            ("items" | "additionalProperties", child) => children.push(child),
            _ => {}
        }
    }
    children
}

/// The text of `doorward.schema.json`. It declares draft 7, which editors support best.
fn json_schema(mut schema: Value) -> String {
    allow_variables(&mut schema);
    schema["$schema"] = "http://json-schema.org/draft-07/schema#".into();
    schema["title"] = "doorward.toml".into();
    format!("{schema:#}\n")
}

/// Lets `${NAME}` stand in every string that would otherwise be restricted.
fn allow_variables(schema: &mut Value) {
    children(schema).into_iter().for_each(allow_variables);
    let Some(keywords) = schema.as_object_mut() else { return };
    // With `kind = "${NAME}"`, a provider's table may match several kinds.
    if let Some(choices) = keywords.remove("oneOf") {
        keywords.insert("anyOf".into(), choices);
    }
    if let Some(Value::String(pattern)) = keywords.get_mut("pattern") {
        *pattern = format!("{pattern}|{VARIABLE}");
    }
    for keyword in ["enum", "const"] {
        if let Some(allowed) = keywords.remove(keyword) {
            let variable = json!({ "type": "string", "pattern": VARIABLE });
            keywords.insert("anyOf".into(), json!([{ keyword: allowed }, variable]));
        }
    }
}
