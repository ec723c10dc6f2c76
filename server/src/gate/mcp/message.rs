//! Parsing JSON-RPC messages strictly, so that no server can interpret them differently.

use std::fmt;

use serde::{Deserialize, Deserializer, de};
use serde_json::value::RawValue;

use crate::domain::text::fold_name;

pub(super) const CALL: &str = "tools/call";
pub(super) const LIST: &str = "tools/list";
const MAX_BATCH: usize = 100;

#[derive(Debug, PartialEq)]
pub(super) struct Message {
    /// `None` if the message is the client's response to a request from the server.
    pub method: Option<String>,
    /// Always present in a `tools/call`, and in nothing else.
    pub tool: Option<String>,
}

/// One message, or a batch of them.
pub(super) fn parse(body: &[u8]) -> Result<Vec<Message>, &'static str> {
    const NOT_JSON: &str = "the body is not one JSON value in UTF-8";
    let text = str::from_utf8(body).map_err(|_| NOT_JSON)?;
    let whole: &RawValue = serde_json::from_str(text).map_err(|_| NOT_JSON)?;
    let parts = match whole.get().starts_with('[') {
        true => serde_json::from_str(whole.get()).map_err(|_| NOT_JSON)?,
        false => vec![whole],
    };
    if !(1..=MAX_BATCH).contains(&parts.len()) {
        return Err("a batch is empty or holds more than 100 messages");
    }
    parts.into_iter().map(message).collect()
}

fn message(raw: &RawValue) -> Result<Message, &'static str> {
    let members = Members::of(raw)?;
    let method = members.only("method")?.map(text).transpose()?;
    let tool = match method.as_deref() {
        Some(CALL) => {
            let params = Members::of(members.only("params")?.ok_or("tools/call has no params")?)?;
            Some(text(params.only("name")?.ok_or("tools/call has no name")?)?)
        }
        Some(other)
            if other != LIST && [fold_name(CALL), fold_name(LIST)].contains(&fold_name(other)) =>
        {
            return Err("the method is an unusual spelling of tools/call or tools/list");
        }
        _ => None,
    };
    Ok(Message { method, tool })
}

fn text(raw: &RawValue) -> Result<String, &'static str> {
    serde_json::from_str(raw.get()).map_err(|_| "a method or tool name is not a string")
}

/// An object's members in order, repeats included.
pub(super) struct Members<'a>(pub Vec<(String, &'a RawValue)>);

impl<'a> Members<'a> {
    pub(super) fn of(raw: &'a RawValue) -> Result<Self, &'static str> {
        serde_json::from_str(raw.get()).map_err(|_| "a message or its params is not an object")
    }

    /// Rejects a member that is repeated or spelled differently. Parsers disagree on which
    /// duplicate wins, and on whether `Name` is `name`.
    fn only(&self, name: &str) -> Result<Option<&'a RawValue>, &'static str> {
        let mut alike = self.0.iter().filter(|(key, _)| fold_name(key) == name);
        match (alike.next(), alike.next()) {
            (None, _) => Ok(None),
            (Some((key, value)), None) if key == name => Ok(Some(value)),
            _ => Err("`method`, `params` or `name` is repeated or unusually spelled"),
        }
    }
}

impl<'de> Deserialize<'de> for Members<'de> {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        /// Bounds memory use. No real JSON-RPC message has this many members.
        const MAX_MEMBERS: usize = 1000;
        struct Visitor;

        impl<'de> de::Visitor<'de> for Visitor {
            type Value = Members<'de>;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("an object")
            }

            fn visit_map<A: de::MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
                let members = std::iter::from_fn(|| map.next_entry().transpose());
                members.take(MAX_MEMBERS).collect::<Result<_, _>>().map(Members)
            }
        }

        from.deserialize_map(Visitor)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tool_is_found_through_escapes_and_in_a_batch() {
        let body = br#" [{"method":"ping"}, {"m\u0065thod":"tools\/call","params":{"name":"get\u002denv","arguments":{"name":1,"name":2}}}]"#;
        let tools: Vec<_> = parse(body).unwrap().into_iter().map(|message| message.tool).collect();
        assert_eq!(tools, [None, Some("get-env".into())]);
    }

    #[test]
    fn a_body_that_servers_could_read_differently_is_refused() {
        for body in [
            r#"{"method":"tools/call","params":{"name":"echo","name":"get-env"}}"#,
            r#"{"method":"tools/call","params":{"name":"echo","NAME":"get-env"}}"#,
            r#"{"method":"tools/call","params":{"name":"echo"},"paramſ":{"name":"get-env"}}"#,
            r#"{"method":"ping","method":"tools/call","params":{"name":"get-env"}}"#,
            r#"{"Method":"tools/call","params":{"name":"get-env"}}"#,
            r#"{"method":"Tools/Call ","params":{"name":"get-env"}}"#,
            r#"{"method":["tools/call"],"params":{"name":"get-env"}}"#,
            r#"{"method":"tools/call","params":{"name":["get-env"]}}"#,
            r#"{"method":"tools/call","params":["get-env"]}"#,
            r#"{"method":"ping"}{"method":"tools/call","params":{"name":"get-env"}}"#,
            r#"[[{"method":"tools/call","params":{"name":"get-env"}}]]"#,
            "\u{feff}{\"method\":\"ping\"}",
        ] {
            assert!(parse(body.as_bytes()).is_err(), "{body}");
        }
    }
}
