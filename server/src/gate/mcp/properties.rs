//! Rules that hold for every MCP request and response. Tests and fuzzers supply the inputs.

#![allow(clippy::unwrap_used, reason = "a broken rule is reported by panicking")]

use std::convert::Infallible;

use actix_web::body::{BodyStream, BoxBody, to_bytes};
use bytes::Bytes;
use futures_util::{FutureExt, stream};
use serde_json::{Value, value::RawValue};

use super::{
    message::{self, Members},
    tool_list::FilteredBody,
};

/// If the gate accepts a body, every server finds the same tool calls in it as the gate did.
pub fn mcp_message(input: &[u8]) {
    let Ok(messages) = message::parse(input) else { return };
    let tools: Vec<_> = messages.into_iter().map(|message| message.tool).collect();

    if let Ok(body) = serde_json::from_slice::<Value>(input) {
        let tool = |message: &Value| {
            let name = || message["params"]["name"].as_str().unwrap().to_owned();
            (message["method"] == "tools/call").then(name)
        };
        assert_eq!(batch(&body).iter().map(tool).collect::<Vec<_>>(), tools);
    }

    let parts: Vec<&RawValue> = serde_json::from_slice(input)
        .unwrap_or_else(|_| vec![serde_json::from_slice(input).unwrap()]);
    for last_wins in [false, true] {
        let found: Vec<_> = parts.iter().map(|part| lenient_tool(part, last_wins)).collect();
        assert_eq!(found, tools, "last_wins: {last_wins}");
    }
}

/// The tool that a lenient server would call: one that ignores case and accepts duplicate members.
fn lenient_tool(message: &RawValue, last_wins: bool) -> Option<String> {
    let member = |object, name: &str| {
        let members = Members::of(object).ok()?.0.into_iter();
        let mut alike = members.filter(|(key, _)| key.to_uppercase() == name);
        if last_wins { alike.next_back() } else { alike.next() }.map(|(_, value)| value)
    };
    let text = |raw: &RawValue| serde_json::from_str::<String>(raw.get()).ok();
    let method = text(member(message, "METHOD")?)?;
    (method.trim().to_uppercase() == "TOOLS/CALL").then_some(())?;
    text(member(member(message, "PARAMS")?, "NAME")?)
}

/// A filtered response lists the tools that the client may call, and no others.
pub fn tool_list(input: &[u8]) {
    for is_stream in [false, true] {
        let mut expected = listed_tools(input, is_stream);
        expected.retain(|name| name == "echo");
        for chunk_len in [1, 7, input.len().max(1)] {
            let chunks = input.chunks(chunk_len).map(Bytes::copy_from_slice);
            let chunks: Vec<Result<_, Infallible>> = chunks.map(Ok).collect();
            let source = BoxBody::new(BodyStream::new(stream::iter(chunks)));
            let body = FilteredBody::wrap(source, is_stream, Box::new(|tool| tool == "echo"));
            let shown = listed_tools(&to_bytes(body).now_or_never().unwrap().unwrap(), is_stream);
            assert!(shown.iter().all(|name| name == "echo"), "{shown:?}");
            // A tool that gives its name twice is hidden, whatever the names.
            let names_are_plain = input.windows(2).filter(|it| it == b"\\u").count() == 0
                && input.windows(6).filter(|it| it == b"\"name\"").count()
                    == listed_tools(input, is_stream).len();
            assert!(shown.len() >= expected.len() || !names_are_plain, "a tool went missing");
        }
    }
}

fn listed_tools(response: &[u8], is_stream: bool) -> Vec<String> {
    let text = String::from_utf8_lossy(response);
    let text = text.strip_prefix('\u{feff}').unwrap_or(&text);
    let messages = if is_stream { event_data(text) } else { vec![text.to_owned()] };
    let messages: Vec<Value> =
        messages.iter().filter_map(|it| serde_json::from_str(it).ok()).collect();
    let lists = messages.iter().flat_map(batch).filter_map(|it| it["result"]["tools"].as_array());
    lists.flatten().filter_map(|tool| Some(tool["name"].as_str()?.to_owned())).collect()
}

fn event_data(stream: &str) -> Vec<String> {
    let (mut events, mut data) = (Vec::new(), String::new());
    for line in stream.replace("\r\n", "\n").split_terminator(['\r', '\n']) {
        match line.strip_prefix("data:") {
            Some(more) => data.extend([more, "\n"]),
            None if line.is_empty() => events.push(std::mem::take(&mut data)),
            None => {}
        }
    }
    events
}

fn batch(body: &Value) -> &[Value] {
    body.as_array().map_or(std::slice::from_ref(body), Vec::as_slice)
}

#[cfg(test)]
mod tests {
    use proptest::{collection::vec, prelude::*, sample::select};

    use super::*;
    use crate::seeded::for_all;

    fn object(member: impl Strategy<Value = String>) -> impl Strategy<Value = String> {
        vec(member, 1..4).prop_map(|members| format!("{{{}}}", members.join(",")))
    }

    fn member(
        names: &[&'static str],
        value: impl Strategy<Value: std::fmt::Display>,
    ) -> impl Strategy<Value = String> {
        (select(names.to_vec()), value).prop_map(|(name, value)| format!("\"{name}\":{value}"))
    }

    fn alone_or_in_a_batch(
        message: impl Strategy<Value = String>,
    ) -> impl Strategy<Value = String> {
        vec(message, 1..3).prop_map(|all| match &all[..] {
            [one] => one.clone(),
            _ => format!("[{}]", all.join(",")),
        })
    }

    #[test]
    fn servers_find_the_same_calls_in_an_accepted_body() {
        let tool = select(vec![r#""echo""#, r#""get-env""#, r#""get\u002denv""#, "[]"]);
        let params = object(member(&["name", "name", "Name", "n\\u0061me", "id", "_meta"], tool));
        let call = r#""tools/call""#;
        let method = select(vec![call, call, r#""tools\/call""#, r#""Tools/Call ""#, r#""ping""#]);
        let message = object(prop_oneof![
            member(&["method", "method", "method", "METHOD"], method),
            member(&["params", "params", "params", "paramſ"], params),
        ]);
        let calls = std::cell::Cell::new(0);
        for_all(10_000, alone_or_in_a_batch(message), |body| {
            mcp_message(body.as_bytes());
            let messages = message::parse(body.as_bytes()).unwrap_or_default();
            calls.set(calls.get() + messages.iter().filter(|it| it.tool.is_some()).count());
        });
        assert!(calls.get() > 50, "only {} calls were accepted", calls.get());
    }

    #[test]
    fn a_filtered_response_shows_the_allowed_tools_and_no_others() {
        let name = select(vec![r#""echo""#, r#""get-env""#, "1"]);
        let tools = vec(object(member(&["name", "title", "title"], name)), 0..4);
        let result =
            object(member(&["tools", "x"], tools.prop_map(|it| format!("[{}]", it.join(",")))));
        let response = alone_or_in_a_batch(object(member(&["result", "id"], result)));
        for_all(300, (response, select(vec!["\n", "\r\n", "\r"])), |(response, ending)| {
            tool_list(response.as_bytes());
            let event = format!("id: 1\ndata: {}\n\n", response.replacen(':', ":\ndata:", 1));
            tool_list(event.repeat(2).replace('\n', ending).as_bytes());
        });
    }
}
