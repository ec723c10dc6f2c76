//! Reading the head of the upstream's response.

use std::{future::poll_fn, mem::MaybeUninit};

use actix_web::{
    HttpResponse,
    http::{
        ConnectionType, StatusCode,
        header::{self, HeaderName, HeaderValue},
    },
};
use bytes::Buf;

use super::pool::Connection;
use crate::{
    domain::Denial,
    gateway::proxy::{
        headers,
        outgoing::{BodyKind, Outgoing},
    },
};

const MAX_HEAD: usize = 128 << 10;
const MAX_HEADERS: usize = 200;

pub(crate) struct Head {
    pub response: HttpResponse<()>,
    pub framing: Framing,
    pub is_reusable: bool,
}

/// How the end of the body is known.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Framing {
    /// There is no body, though the head may say how long it would have been.
    Absent {
        stated: Option<u64>,
    },
    Sized(u64),
    Chunked,
    UntilClose,
    Tunnel,
}

pub(crate) async fn read_head(
    connection: &mut Connection,
    request: &Outgoing,
) -> Result<Head, Denial> {
    loop {
        while let Some((len, head)) = parse(&connection.buffer, request)? {
            connection.buffer.advance(len);
            if let Some(head) = head {
                return Ok(head);
            }
        }
        if connection.buffer.len() >= MAX_HEAD {
            return Err(upstream_error("the answer's head is over 128 KiB"));
        }
        if poll_fn(|cx| connection.poll_read(cx)).await.map_err(upstream_error)? == 0 {
            return Err(upstream_error("the upstream closed the connection without an answer"));
        }
    }
}

/// The length of the first head in `bytes`, and the head unless it is an interim one.
fn parse(bytes: &[u8], request: &Outgoing) -> Result<Option<(usize, Option<Head>)>, Denial> {
    let mut room = [const { MaybeUninit::uninit() }; MAX_HEADERS];
    let mut parsed = httparse::Response::new(&mut []);
    let status = httparse::ParserConfig::default().parse_response_with_uninit_headers(
        &mut parsed,
        bytes.get(..MAX_HEAD).unwrap_or(bytes),
        &mut room,
    );
    let httparse::Status::Complete(len) = status.map_err(upstream_error)? else { return Ok(None) };
    let status = StatusCode::from_u16(parsed.code.unwrap_or_default()).map_err(upstream_error)?;
    if status.is_informational() && status != StatusCode::SWITCHING_PROTOCOLS {
        return Ok(Some((len, None)));
    }

    let values = |name: &'static str| {
        parsed
            .headers
            .iter()
            .filter(move |it| it.name.eq_ignore_ascii_case(name))
            .map(|it| it.value)
    };
    let options: Vec<&[u8]> = values("connection").collect();
    let is_listed = |name: &str| options.iter().any(|line| headers::lists(line, name));
    let stated = stated_length(values("content-length"))?;
    let framing = framing(status, request, stated, values("transfer-encoding"))?;

    let mut response = HttpResponse::with_body(status, ());
    for line in parsed.headers.iter() {
        let name = HeaderName::from_bytes(line.name.as_bytes()).map_err(upstream_error)?;
        if !headers::is_hop_by_hop(name.as_str()) && !is_listed(name.as_str()) {
            response
                .headers_mut()
                .append(name, HeaderValue::from_bytes(line.value).map_err(upstream_error)?);
        }
    }
    if framing == Framing::Tunnel {
        response.head_mut().set_connection_type(ConnectionType::Upgrade);
        response.headers_mut().insert(header::UPGRADE, HeaderValue::from_static("websocket"));
    }
    if let Some(stated) = stated.filter(|_| status == StatusCode::NOT_MODIFIED) {
        response.headers_mut().insert(header::CONTENT_LENGTH, stated.into());
    }

    // A 204 must have no body. If it announces one and sends it, those bytes would be read as the
    // next response on this connection.
    let states_stray_body = status == StatusCode::NO_CONTENT
        && (stated.is_some_and(|len| len > 0) || values("transfer-encoding").next().is_some());
    let is_reusable = parsed.version == Some(1)
        && !request.closes_connection
        && !states_stray_body
        && !is_listed("close")
        && request.body != BodyKind::Upgrade
        && framing != Framing::UntilClose;
    Ok(Some((len, Some(Head { response, framing, is_reusable }))))
}

fn stated_length<'h>(mut values: impl Iterator<Item = &'h [u8]>) -> Result<Option<u64>, Denial> {
    let Some(first) = values.next() else { return Ok(None) };
    let is_plain = first.iter().all(u8::is_ascii_digit) && values.all(|other| other == first);
    let length =
        str::from_utf8(first).ok().filter(|_| is_plain).and_then(|digits| digits.parse().ok());
    length.map(Some).ok_or_else(|| upstream_error("the answer's Content-Length is not one number"))
}

fn framing<'h>(
    status: StatusCode,
    request: &Outgoing,
    stated: Option<u64>,
    mut codings: impl Iterator<Item = &'h [u8]>,
) -> Result<Framing, Denial> {
    match (status, codings.next(), stated) {
        (StatusCode::SWITCHING_PROTOCOLS, ..) if request.body == BodyKind::Upgrade => {
            Ok(Framing::Tunnel)
        }
        (StatusCode::SWITCHING_PROTOCOLS, ..) => {
            Err(upstream_error("the upstream switched protocols unasked"))
        }
        (StatusCode::NO_CONTENT | StatusCode::NOT_MODIFIED, ..) => {
            Ok(Framing::Absent { stated: None })
        }
        _ if request.is_head => Ok(Framing::Absent { stated }),
        (_, None, Some(length)) => Ok(Framing::Sized(length)),
        (_, None, None) => Ok(Framing::UntilClose),
        (_, Some(coding), None)
            if coding.eq_ignore_ascii_case(b"chunked") && codings.next().is_none() =>
        {
            Ok(Framing::Chunked)
        }
        _ => Err(upstream_error("the answer's framing is ambiguous")),
    }
}

pub(crate) fn upstream_error(error: impl std::fmt::Display) -> Denial {
    Denial::UpstreamFailed(error.to_string().into())
}
