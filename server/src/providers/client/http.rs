//! HTTP calls to a provider, with limits on their duration, response size and concurrency.

use std::{error::Error as _, sync::Arc, time::Duration};

use reqwest::{Client, RequestBuilder, StatusCode, redirect};
use serde_json::Value;
use tokio::{runtime::Handle, sync::Semaphore, time::timeout};

use crate::domain::Error;

const MAX_REPLY: usize = 1 << 20;
const MAX_CALLS: usize = 32;
const MAX_WAITING: usize = 1024;

/// Each provider has its own client, so that a slow provider uses up only its own permits.
#[derive(Clone)]
pub(crate) struct HttpClient {
    client: Client,
    calls: Arc<Semaphore>,
    /// One permit for each call that is running or waiting to run.
    queue_slots: Arc<Semaphore>,
    timeout: Duration,
    /// How long past the timeout to wait for the response to a call that was sent in time.
    grace: Duration,
    runtime: Handle,
}

pub(crate) struct Reply {
    pub status: StatusCode,
    pub body: Vec<u8>,
}

impl HttpClient {
    pub(crate) fn new(timeout: Duration, runtime: &Handle) -> Result<Self, Error> {
        // Never follow redirects. One could send a caller's credential to another address, or make
        // Doorward trust that address's response.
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
            queue_slots: Arc::new(Semaphore::new(MAX_CALLS + MAX_WAITING)),
            timeout,
            grace: Duration::ZERO,
            runtime: runtime.clone(),
        })
    }

    /// A client with separate permits, which waits `grace` longer for late responses.
    pub(super) fn with_separate_permits(&self, grace: Duration) -> Self {
        Self {
            calls: Arc::new(Semaphore::new(MAX_CALLS)),
            queue_slots: Arc::new(Semaphore::new(MAX_CALLS + MAX_WAITING)),
            grace,
            ..self.clone()
        }
    }

    /// The error says what went wrong without the URL, whose query may hold a secret.
    pub(crate) async fn send(
        &self,
        build: impl FnOnce(&Client) -> RequestBuilder,
    ) -> Result<Reply, String> {
        let queue_slot = self.queue_slots.clone().try_acquire_owned();
        let queue_slot = queue_slot.map_err(|_| "too many calls are waiting for the provider")?;
        let (request, calls) = (build(&self.client), self.calls.clone());
        let (wait_limit, limit) = (self.timeout, self.timeout + self.grace);
        let call = async move {
            let _queue_slot = queue_slot;
            let permit = timeout(wait_limit, calls.acquire()).await;
            let _permit = permit.map_err(|_| format!("no answer within {wait_limit:?}"))?;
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
        let done = self.runtime.spawn(async move { timeout(limit, call).await }).await;
        match done {
            Ok(Ok(result)) => result,
            Ok(Err(_)) | Err(_) => Err(format!("no answer within {limit:?}")),
        }
    }
}

impl Reply {
    /// The body as JSON; null if it is anything else.
    pub(crate) fn json(&self) -> Value {
        serde_json::from_slice(&self.body).unwrap_or_default()
    }
}

fn describe(error: reqwest::Error) -> String {
    let error = error.without_url();
    let root = std::iter::successors(error.source(), |cause| (*cause).source()).last();
    root.map_or_else(|| error.to_string(), |root| root.to_string())
}

#[cfg(test)]
mod tests {
    use std::net::TcpListener;

    use futures_util::FutureExt;

    use super::*;

    const LONG: Duration = Duration::from_secs(60);

    fn silent_server() -> (TcpListener, String) {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let url = format!("http://{}", listener.local_addr().unwrap());
        (listener, url)
    }

    #[tokio::test]
    async fn a_call_that_finds_the_queue_full_is_refused_at_once() {
        let (_server, url) = silent_server();
        let client = HttpClient::new(LONG, &Handle::current()).unwrap();
        let call = || client.send(|http| http.get(&url)).now_or_never();
        assert!((0..MAX_CALLS + MAX_WAITING).all(|_| call().is_none()));
        assert!(call().unwrap().err().unwrap().starts_with("too many calls"));
    }

    #[tokio::test]
    async fn the_time_for_a_late_response_is_not_spent_waiting_for_a_permit() {
        let (_server, url) = silent_server();
        let client = HttpClient::new(Duration::from_millis(10), &Handle::current()).unwrap();
        let client = client.with_separate_permits(LONG);
        client.calls.forget_permits(MAX_CALLS);
        let error = client.send(|http| http.get(&url)).await.err();
        assert_eq!(error.as_deref(), Some("no answer within 10ms"));
    }
}
