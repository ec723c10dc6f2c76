//! The cookie in which `@supabase/ssr` keeps its session.

use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD};
use percent_encoding::percent_decode_str;
use serde::Deserialize;

use crate::providers::Credential;

/// At 3180 characters each, this many chunks are more than a request's headers can hold.
const MAX_CHUNKS: usize = 48;

/// The cookie's value or, if it is split into chunks, those joined up to the first missing one.
pub(super) fn join(credential: &Credential<'_>, name: &str) -> Option<String> {
    let chunks = (0..MAX_CHUNKS).map_while(|index| credential.cookie(&format!("{name}.{index}")));
    let value = credential.cookie(name).map_or_else(|| chunks.collect(), str::to_owned);
    Some(value).filter(|value| !value.is_empty())
}

/// Only the access token is read, because nothing else in the cookie is signed.
pub(super) fn access_token(value: &str) -> Option<String> {
    #[derive(Deserialize)]
    struct Session {
        access_token: String,
    }

    let json = match value.strip_prefix("base64-") {
        Some(encoded) => URL_SAFE_NO_PAD.decode(encoded.trim_end_matches('=')).ok()?,
        None => percent_decode_str(value).collect(),
    };
    serde_json::from_slice::<Session>(&json).ok().map(|session| session.access_token)
}

pub(super) fn is_part(cookie: &str, name: &str) -> bool {
    let is_index = |rest: &str| rest.strip_prefix('.').is_some_and(|it| it.parse::<u8>().is_ok());
    cookie.strip_prefix(name).is_some_and(|rest| rest.is_empty() || is_index(rest))
}
