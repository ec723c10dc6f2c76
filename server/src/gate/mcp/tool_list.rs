//! Filtering `tools/list` responses down to the tools that the caller may call.

use std::{
    pin::Pin,
    task::{Context, Poll, ready},
};

use actix_web::body::{BodySize, BoxBody, MessageBody};
use bytes::{Bytes, BytesMut};
use serde::Deserialize;
use serde_json::{Value, value::RawValue};

use super::message::Members;
use crate::domain::BodyError;

/// The largest JSON response, or single event, that is buffered.
const MAX_MESSAGE: usize = 16 << 20;

type MayCall = Box<dyn Fn(&str) -> bool>;

pub(super) struct FilteredBody {
    source: Option<BoxBody>,
    is_stream: bool,
    may_call: MayCall,
    buffer: BytesMut,
    /// How many bytes of `buffer` have already been searched for the end of an event.
    searched: usize,
}

impl FilteredBody {
    pub(super) fn wrap(source: BoxBody, is_stream: bool, may_call: MayCall) -> BoxBody {
        BoxBody::new(Self {
            source: Some(source),
            is_stream,
            may_call,
            buffer: BytesMut::new(),
            searched: 0,
        })
    }

    /// An event ends at an empty line, in any of the three line endings.
    fn take_event(&mut self) -> Option<BytesMut> {
        let from = self.searched.saturating_sub(1);
        self.searched = self.buffer.len();
        let at = self.buffer[from..]
            .windows(2)
            .position(|pair| matches!(pair, b"\n\n" | b"\r\r" | b"\n\r"))?;
        let end = from + at + 2;
        let end = end + usize::from(self.buffer.get(end - 1..=end) == Some(b"\r\n"));
        self.searched = 0;
        Some(self.buffer.split_to(end))
    }

    fn filtered(&self, part: BytesMut) -> Bytes {
        let text = String::from_utf8_lossy(&part);
        let filter = if self.is_stream { filter_event } else { filter_json };
        filter(text.trim_start_matches('\u{feff}'), &self.may_call)
            .map_or_else(|| part.clone().freeze(), Bytes::from)
    }
}

impl MessageBody for FilteredBody {
    type Error = BodyError;

    fn size(&self) -> BodySize {
        BodySize::Stream
    }

    fn poll_next(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
    ) -> Poll<Option<Result<Bytes, BodyError>>> {
        loop {
            if self.is_stream
                && let Some(event) = self.take_event()
            {
                return Poll::Ready(Some(Ok(self.filtered(event))));
            }
            if self.buffer.len() > MAX_MESSAGE {
                return Poll::Ready(Some(Err("an MCP message is over 16 MiB".into())));
            }
            let Some(source) = &mut self.source else {
                let rest = self.buffer.split();
                self.searched = 0;
                return Poll::Ready((!rest.is_empty()).then(|| Ok(self.filtered(rest))));
            };
            match ready!(Pin::new(source).poll_next(cx)?) {
                Some(bytes) => self.buffer.extend_from_slice(&bytes),
                None => self.source = None,
            }
        }
    }
}

/// `None` if the event holds no list of tools.
fn filter_event(event: &str, may_call: &MayCall) -> Option<String> {
    let lines = event.split(['\r', '\n']).filter(|line| !line.is_empty());
    let (data, others): (Vec<_>, Vec<_>) = lines.partition(|line| line.starts_with("data:"));
    let data: Vec<_> = data.iter().map(|line| &line["data:".len()..]).collect();
    let data = filter_json(&data.join(" "), may_call)?;
    let others: String = others.iter().map(|line| format!("{line}\n")).collect();
    Some(others + "data: " + &data + "\n\n")
}

/// `None` if the message holds no list of tools. The tools that stay keep their exact text.
fn filter_json(text: &str, may_call: &MayCall) -> Option<String> {
    #[derive(Deserialize)]
    struct Tool {
        name: String,
    }

    let message: &RawValue = serde_json::from_str(text).ok()?;
    if let Ok(batch) = serde_json::from_str::<Vec<&RawValue>>(message.get()) {
        let filter = |one: &&RawValue| {
            one.get().starts_with('{').then(|| filter_json(one.get(), may_call))?
        };
        let batch: Vec<_> =
            batch.iter().map(|one| filter(one).unwrap_or_else(|| one.get().into())).collect();
        return Some(format!("[{}]", batch.join(",")));
    }
    replace(message, "result", |result| {
        let filtered = replace(result, "tools", |tools| {
            let tools: Vec<&RawValue> = serde_json::from_str(tools.get()).ok()?;
            let is_shown =
                |tool: &&str| serde_json::from_str(tool).is_ok_and(|it: Tool| may_call(&it.name));
            Some(format!(
                "[{}]",
                tools.iter().map(|tool| tool.get()).filter(is_shown).collect::<Vec<_>>().join(",")
            ))
        })?;
        // The list now depends on the caller, so no shared cache may keep it.
        let private = replace(serde_json::from_str(&filtered).ok()?, "cacheScope", |_| {
            Some("\"private\"".into())
        });
        Some(private.unwrap_or(filtered))
    })
}

/// Returns the object with `change` applied to its member `name`, or `None` if nothing changed.
fn replace(
    object: &RawValue,
    name: &str,
    change: impl Fn(&RawValue) -> Option<String>,
) -> Option<String> {
    let mut changed = false;
    let write = |(key, value): (String, &RawValue)| {
        let new = (key == name).then(|| change(value)).flatten();
        changed |= new.is_some();
        format!("{}:{}", Value::String(key), new.as_deref().unwrap_or(value.get()))
    };
    let members: Vec<_> = Members::of(object).ok()?.0.into_iter().map(write).collect();
    changed.then(|| format!("{{{}}}", members.join(",")))
}

#[cfg(test)]
mod tests {
    use actix_web::body::{BodyStream, to_bytes};

    use super::*;

    async fn filtered(text: &str, is_stream: bool, chunk_len: usize) -> String {
        let chunks: Vec<_> = text
            .as_bytes()
            .chunks(chunk_len)
            .map(|it| Ok::<_, BodyError>(Bytes::copy_from_slice(it)))
            .collect();
        let source = BoxBody::new(BodyStream::new(futures_util::stream::iter(chunks)));
        let body = FilteredBody::wrap(source, is_stream, Box::new(|tool| tool == "echo"));
        String::from_utf8(to_bytes(body).await.unwrap().into()).unwrap()
    }

    #[actix_web::test]
    async fn a_json_response_loses_only_the_hidden_tools() {
        let response = r#"{"id":1,"result":{"tools":[{"name":"get-env"},{"z":1.50,"name":"echo"}],"cacheScope":"public"}}"#;
        let expected =
            r#"{"id":1,"result":{"tools":[{"z":1.50,"name":"echo"}],"cacheScope":"private"}}"#;
        assert_eq!(filtered(response, false, 7).await, expected);
    }

    #[actix_web::test]
    async fn a_stream_is_filtered_in_any_line_ending_wherever_its_chunks_end() {
        let stream = ": hello\n\nid: 7\ndata: {\"result\":\ndata: {\"tools\":[{\"name\":\"get-env\"}]}}\n\ndata: {\"id\":2}\n\n";
        for ending in ["\n", "\r\n", "\r"] {
            for chunk_len in [1, 2, 5, 1000] {
                let text = filtered(&stream.replace('\n', ending), true, chunk_len).await;
                assert!(text.contains("id: 7\ndata: {\"result\":{\"tools\":[]}}\n\n"), "{text:?}");
                assert!(text.ends_with(&format!("data: {{\"id\":2}}{ending}{ending}")), "{text:?}");
            }
        }
    }
}
