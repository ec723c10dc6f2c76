//! The admin API, from the OpenAPI document that a node serves, and the settings, from their schema.

use std::fs;

use super::Surface;
use crate::{source::in_repository, support::*};

pub async fn add_admin_api(surface: &mut Surface, node: &Node) {
    let document = node.admin("GET", "/openapi.json").await.expect(200);
    let mut walk = Walk { surface, document: &document, is_input: false };
    for (path, operations) in entries(&document["paths"]) {
        for (method, operation) in entries(operations) {
            walk.operation(&format!("admin {} {path}", method.to_uppercase()), operation);
        }
    }
    // Every endpoint shares the body of an error, so it is listed once.
    let error = &document["paths"]["/status"]["get"]["responses"]["default"];
    walk.content("admin error", error);
}

pub fn add_settings(surface: &mut Surface) {
    let text = fs::read_to_string(in_repository("server/doorward.schema.json")).unwrap();
    let document = serde_json::from_str(&text).unwrap();
    Walk { surface, document: &document, is_input: true }.schema("setting ", &document);
}

struct Walk<'a> {
    surface: &'a mut Surface,
    /// What a `$ref` points into.
    document: &'a Value,
    /// Callers rely on being able to leave out an optional input, so that is recorded too.
    is_input: bool,
}

impl Walk<'_> {
    fn operation(&mut self, route: &str, operation: &Value) {
        self.surface.insert(route.into());
        self.is_input = true;
        for parameter in items(&operation["parameters"]).filter(|it| it["in"] == "query") {
            let name = format!("{route} ?{}", text(&parameter["name"]));
            self.field(&name, &parameter["schema"], parameter["required"] == true);
        }
        self.content(&format!("{route} request"), &operation["requestBody"]);
        self.is_input = false;
        for (status, response) in entries(&operation["responses"]).filter(|it| it.0 != "default") {
            self.surface.insert(format!("{route} {status}"));
            self.content(&format!("{route} {status}"), response);
        }
    }

    fn content(&mut self, name: &str, body: &Value) {
        for (media_type, content) in entries(&body["content"]) {
            self.surface.insert(format!("{name} {media_type}"));
            self.schema(&format!("{name} "), &content["schema"]);
        }
    }

    fn field(&mut self, name: &str, schema: &Value, is_required: bool) {
        self.surface.insert(name.into());
        if self.is_input && !is_required {
            self.surface.insert(format!("{name} is optional"));
        }
        self.schema(name, schema);
    }

    /// Records the types, values and fields that `schema` allows at `name`.
    fn schema(&mut self, name: &str, schema: &Value) {
        if let Some(reference) = schema["$ref"].as_str() {
            let document = self.document;
            self.schema(name, document.pointer(reference.trim_start_matches('#')).unwrap());
        }
        for part in ["allOf", "anyOf", "oneOf"].iter().flat_map(|key| items(&schema[key])) {
            // The keys of a provider are listed under its kind.
            match part["properties"]["kind"]["anyOf"][0]["const"].as_str() {
                Some(kind) => self.schema(&format!("{name}({kind})"), part),
                None => self.schema(name, part),
            }
        }
        let types = items(&schema["type"]).chain([&schema["type"]]).filter_map(Value::as_str);
        for type_name in types.filter(|it| !matches!(*it, "null" | "object" | "array")) {
            self.surface.insert(format!("{name}: {type_name}"));
        }
        for value in items(&schema["enum"]).chain(schema.get("const")) {
            self.surface.insert(format!("{name} = {value}"));
        }
        for (key, field) in entries(&schema["properties"]) {
            let is_required = items(&schema["required"]).any(|it| it == key);
            let dot = if name.ends_with(' ') { "" } else { "." };
            self.field(&format!("{name}{dot}{key}"), field, is_required);
        }
        for (keyword, suffix) in [("items", "[]"), ("additionalProperties", ".*")] {
            if schema[keyword].is_object() {
                self.schema(&format!("{name}{suffix}"), &schema[keyword]);
            }
        }
    }
}

fn entries(object: &Value) -> impl Iterator<Item = (&String, &Value)> {
    object.as_object().into_iter().flatten()
}

fn items(array: &Value) -> impl Iterator<Item = &Value> {
    array.as_array().into_iter().flatten()
}
