//! Calls to a provider: bounded in time, in size and in number.

use std::{error::Error as _, sync::Arc, time::Duration};

use reqwest::{Client, RequestBuilder, StatusCode, redirect};
use serde_json::Value;
use tokio::{runtime::Handle, sync::Semaphore};

use crate::domain::{Cause, Denial, Error};

const MAX_REPLY: usize = 1 << 20;
const MAX_CALLS: usize = 32;

/// Each provider has its own, so that one that is slow uses up only its own calls.
#[derive(Clone)]
pub(crate) struct HttpClient {
    client: Client,
    calls: Arc<Semaphore>,
    timeout: Duration,
    runtime: Handle,
}

pub(crate) struct Reply {
    pub status: StatusCode,
    pub body: Vec<u8>,
}

impl HttpClient {
    pub(crate) fn new(timeout: Duration, runtime: &Handle) -> Result<Self, Error> {
        // A redirect would carry a caller's credential, or our trust, to another address.
        let builder = || {
            Client::builder()
                .redirect(redirect::Policy::none())
                .retry(reqwest::retry::never())
                .user_agent(concat!("doorward/", env!("CARGO_PKG_VERSION")))
        };
        // A machine without root certificates can still reach providers over plain HTTP.
        let client = builder().build().or_else(|_| builder().tls_certs_only([]).build());
        let client = client.map_err(|error| Error::new(format!("cannot set up HTTP: {error}")))?;
        Ok(Self {
            client,
            calls: Arc::new(Semaphore::new(MAX_CALLS)),
            timeout,
            runtime: runtime.clone(),
        })
    }

    /// The error says what went wrong without the URL, whose query may hold a secret.
    pub(crate) async fn send(
        &self,
        build: impl FnOnce(&Client) -> RequestBuilder,
    ) -> Result<Reply, String> {
        let (request, calls, timeout) = (build(&self.client), self.calls.clone(), self.timeout);
        let call = async move {
            let _turn = calls.acquire().await;
            let mut response = request.send().await.map_err(describe)?;
            let mut body = Vec::new();
            while let Some(chunk) = response.chunk().await.map_err(describe)? {
                if body.len() + chunk.len() > MAX_REPLY {
                    return Err("the reply is larger than 1 MiB".to_owned());
                }
                body.extend_from_slice(&chunk);
            }
            Ok(Reply { status: response.status(), body })
        };
        // Pooled connections belong to the runtime that opened them, so all calls run on one.
        let done =
            self.runtime.spawn(async move { tokio::time::timeout(timeout, call).await }).await;
        done.ok()
            .and_then(Result::ok)
            .unwrap_or_else(|| Err(format!("no answer within {timeout:?}")))
    }
}

impl Reply {
    /// The body as JSON; null if it is anything else.
    pub(crate) fn json(&self) -> Value {
        serde_json::from_slice(&self.body).unwrap_or_default()
    }
}

/// A JSON string, unless it is empty.
pub(super) fn text(value: &Value) -> Option<String> {
    value.as_str().filter(|text| !text.is_empty()).map(str::to_owned)
}

/// The `first_name` and `last_name` of a user, as Directus and WorkOS give them.
pub(super) fn full_name(user: &Value) -> Option<String> {
    let parts = ["first_name", "last_name"].into_iter().filter_map(|part| text(&user[part]));
    parts.reduce(|first, last| format!("{first} {last}"))
}

pub(crate) fn unavailable(why: impl Into<Cause>) -> Denial {
    Denial::ProviderUnavailable(why.into())
}

fn describe(error: reqwest::Error) -> String {
    let error = error.without_url();
    let root = std::iter::successors(error.source(), |cause| (*cause).source()).last();
    root.map_or_else(|| error.to_string(), |root| root.to_string())
}
