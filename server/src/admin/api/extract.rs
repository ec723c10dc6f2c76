//! Handler arguments whose failures are [`AdminError`]s, and so get the usual JSON error response.

use std::{
    future::{Ready, ready},
    str::FromStr,
};

use actix_web::{FromRequest, HttpMessage, HttpRequest, dev::Payload, web};
use bytes::Bytes;
use futures_util::future::LocalBoxFuture;
use serde::de::DeserializeOwned;

use crate::{
    admin::{Admin, AdminError, Result},
    headers::content_length,
};

const MAX_JSON: usize = 256 << 10;

/// A JSON body, whatever `Content-Type` says: `curl -d` does not set it.
pub(super) struct Json<T>(pub T);

pub(super) struct Query<T>(pub T);

/// The `{id}` in the path.
pub(super) struct Id<T>(pub T);

impl FromRequest for Admin {
    type Error = AdminError;
    type Future = Ready<Result<Self>>;

    fn from_request(request: &HttpRequest, _: &mut Payload) -> Self::Future {
        ready(request.extensions().get().cloned().ok_or(AdminError::NoEndpoint))
    }
}

impl<T: DeserializeOwned> FromRequest for Json<T> {
    type Error = AdminError;
    type Future = LocalBoxFuture<'static, Result<Self>>;

    fn from_request(request: &HttpRequest, payload: &mut Payload) -> Self::Future {
        let body = read_body(request, payload, MAX_JSON);
        Box::pin(async move {
            let body = body.await?;
            let text = body.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&body).trim_ascii();
            let malformed = |why: &dyn std::fmt::Display| {
                AdminError::malformed(format!("the JSON body is not valid: {why}"))
            };
            if !text.is_empty() && !text.starts_with(b"{") {
                return Err(malformed(&"it must be an object"));
            }
            let mut json =
                serde_json::Deserializer::from_slice(if text.is_empty() { b"{}" } else { text });
            let value =
                serde_path_to_error::deserialize(&mut json).map_err(|why| malformed(&why))?;
            json.end().map(|()| Self(value)).map_err(|why| malformed(&why))
        })
    }
}

impl<T: DeserializeOwned> FromRequest for Query<T> {
    type Error = AdminError;
    type Future = Ready<Result<Self>>;

    fn from_request(request: &HttpRequest, _: &mut Payload) -> Self::Future {
        let pairs = url::form_urlencoded::parse(request.query_string().as_bytes());
        let query = serde_path_to_error::deserialize(serde_urlencoded::Deserializer::new(pairs));
        ready(
            query
                .map(Self)
                .map_err(|why| AdminError::malformed(format!("the query is not valid: {why}"))),
        )
    }
}

impl<T: FromStr> FromRequest for Id<T> {
    type Error = AdminError;
    type Future = Ready<Result<Self>>;

    fn from_request(request: &HttpRequest, _: &mut Payload) -> Self::Future {
        ready(
            request
                .match_info()
                .query("id")
                .parse()
                .map(Self)
                .map_err(|_| AdminError::NotFound("id")),
        )
    }
}

pub(super) fn read_body(
    request: &HttpRequest,
    payload: &mut Payload,
    limit: usize,
) -> impl Future<Output = Result<Bytes>> + use<> {
    let declared = content_length(request.headers());
    let payload = web::Payload::from_request(request, payload).into_inner();
    async move {
        let too_large = || AdminError::TooLarge(format!("the body is over {} KiB", limit >> 10));
        if declared.is_some_and(|len| len > limit as u64) {
            return Err(too_large());
        }
        let body = payload.map_err(AdminError::malformed)?.to_bytes_limited(limit).await;
        body.map_err(|_| too_large())?.map_err(AdminError::malformed)
    }
}
