//! What the audit row says about a request's messages.

use super::message::{CALL, Message};
use crate::domain::text::storable;

/// The audit log truncates a reason that is longer than this.
const MAX_REASON: usize = 1024;
/// The longest tool name that the specification recommends.
const MAX_NAME: usize = 128;

/// Tool calls come first, so that they survive if the reason is truncated.
pub(super) fn of(messages: &[Message]) -> Option<String> {
    let others = messages.iter().filter(|message| message.tool.is_none());
    let methods = others.filter_map(|message| message.method.as_deref()).map(shorten);
    Some(list(calls(messages).chain(methods))).filter(|text| !text.is_empty())
}

/// Whether the audit row has room for the names of all the tools that are called.
pub(super) fn names_every_tool(messages: &[Message]) -> bool {
    messages.len() <= 1 || list(calls(messages)).len() <= MAX_REASON
}

fn calls(messages: &[Message]) -> impl Iterator<Item = String> {
    let tools = messages.iter().filter_map(|message| message.tool.as_deref());
    tools.map(|tool| format!("{CALL} {}", shorten(tool)))
}

fn shorten(name: &str) -> String {
    let ellipsis = if name.len() > MAX_NAME { "…" } else { "" };
    format!("{}{ellipsis}", storable(name, MAX_NAME))
}

fn list(entries: impl Iterator<Item = String>) -> String {
    let mut distinct: Vec<String> = Vec::new();
    for entry in entries {
        if !distinct.contains(&entry) {
            distinct.push(entry);
        }
    }
    distinct.join(", ")
}
