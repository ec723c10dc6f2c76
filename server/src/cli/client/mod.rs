//! Talking to a running node's admin API.

mod connect;
mod lists;
mod pinned;
mod received;

use std::{error::Error as _, time::Duration};

pub(super) use connect::NodeArgs;
use doorward_api::Saved;
pub(super) use lists::{ListArgs, MAX_PAGE, Named, find_one};
pub(super) use received::Received;
use reqwest::{Method, RequestBuilder, Response, StatusCode, header::HeaderValue};
use serde::{Serialize, de::DeserializeOwned};
use serde_json::Value;

use super::{
    Exit, Failure, Result,
    output::{self, Column},
};

/// Well above the node's own timeouts for Postgres.
const TIMEOUT: Duration = Duration::from_secs(60);

pub(super) struct Client {
    pub json: bool,
    pub url: String,
    http: reqwest::Client,
    token: HeaderValue,
}

/// A body that is read as it arrives.
pub(super) struct Lines<'c> {
    client: &'c Client,
    response: Response,
    pending: Vec<u8>,
}

impl Client {
    pub(super) async fn get<T: DeserializeOwned>(&self, path: &str) -> Result<T> {
        self.receive(self.request(Method::GET, path).timeout(TIMEOUT)).await
    }

    pub(super) async fn send<T: DeserializeOwned>(
        &self,
        method: Method,
        path: &str,
        body: &impl Serialize,
    ) -> Result<Received<T>> {
        self.receive(self.request(method, path).json(body).timeout(TIMEOUT)).await
    }

    pub(super) async fn delete(&self, path: &str) -> Result<Saved<()>> {
        let response = self.open(self.request(Method::DELETE, path).timeout(TIMEOUT)).await?;
        match response.status() {
            StatusCode::ACCEPTED => self.decode(response).await,
            _ => Ok(Saved { value: (), warning: None }),
        }
    }

    /// The request has no timeout.
    pub(super) fn request(&self, method: Method, path: &str) -> RequestBuilder {
        let url = format!("{}/admin/api{path}", self.url);
        self.http.request(method, url).header("x-admin-token", &self.token)
    }

    pub(super) async fn receive<T: DeserializeOwned>(&self, request: RequestBuilder) -> Result<T> {
        self.decode(self.open(request).await?).await
    }

    pub(super) async fn lines(&self, request: RequestBuilder) -> Result<Lines<'_>> {
        Ok(Lines { client: self, response: self.open(request).await?, pending: Vec::new() })
    }

    pub(super) fn show<T>(&self, columns: &[Column<T>], item: &Received<T>) -> Result {
        if self.json { output::json(item) } else { output::details(columns, item) }
    }

    /// Prints an item that was just changed, and fails if the change is not yet in force.
    pub(super) fn show_changed<T>(
        &self,
        columns: &[Column<T>],
        saved: &Received<Saved<T>>,
    ) -> Result {
        self.show_created(columns, saved)?;
        Exit::Unavailable.unless(!saved.is_pending())
    }

    /// Succeeds even with a warning, since a script that tried again would create a second item.
    pub(super) fn show_created<T>(
        &self,
        columns: &[Column<T>],
        saved: &Received<Saved<T>>,
    ) -> Result {
        if self.json { output::json(saved) } else { output::details(columns, &saved.value) }?;
        warn_if_pending(saved);
        Ok(())
    }

    /// Prints `sentence`, which says what was done. With `--json`, prints the item it was done to.
    /// Fails if the change is not yet in force, so that a script does not rely on a revocation.
    pub(super) fn done<T>(
        &self,
        sentence: &str,
        item: &impl Serialize,
        saved: &Saved<T>,
    ) -> Result {
        match (self.json, saved.is_pending()) {
            (true, _) => output::json(&Saved { value: item, warning: saved.warning.clone() })?,
            (false, true) => output::line(format!("Saved, but not yet in force: {sentence}"))?,
            (false, false) => output::line(sentence)?,
        }
        warn_if_pending(saved);
        Exit::Unavailable.unless(!saved.is_pending())
    }

    pub(super) fn refusal(&self, status: u16, body: &Value) -> Failure {
        let Some(message) = body["error"].as_str().filter(|_| body["request_id"].is_string())
        else {
            return self.not_doorward();
        };
        match status {
            401 if body["code"] == "invalid_token" => Exit::Unauthorized.because(format!(
                "{} refused the admin token: set ADMIN_TOKEN, or pass the node's --data-dir",
                self.url
            )),
            404 if body["code"] == "not_found" => Exit::NotFound.because(message),
            401 | 404 => self.not_doorward(),
            500.. => Exit::Unavailable.because(message),
            _ => Exit::Failed.because(message),
        }
    }

    pub(super) fn not_doorward(&self) -> Failure {
        Exit::Unavailable.because(format!(
            "what answers at {} is not Doorward's admin API: give its address with --url \
             (that of admin.listen, if the node sets it)",
            self.url
        ))
    }

    async fn open(&self, request: RequestBuilder) -> Result<Response> {
        let response = request.send().await.map_err(|error| match error.is_connect() {
            true => Exit::Unavailable.because(format!(
                "no node answers at {} ({}): start one with `doorward serve`, \
                 or give its address with --url",
                self.url,
                cause(&error)
            )),
            false => self.interrupted(&error),
        })?;
        let status = response.status();
        // Some other web server could also respond with 200, which would make a revocation look
        // successful. Doorward's responses have a request id.
        match (status.is_success(), response.headers().contains_key("x-request-id")) {
            (true, true) => Ok(response),
            (true, false) => Err(self.not_doorward()),
            (false, _) => {
                let body = response.json().await.unwrap_or_default();
                Err(self.refusal(status.as_u16(), &body))
            }
        }
    }

    async fn decode<T: DeserializeOwned>(&self, response: Response) -> Result<T> {
        let body = response.bytes().await.map_err(|error| self.interrupted(&error))?;
        serde_json::from_slice(&body).map_err(|_| self.not_doorward())
    }

    fn interrupted(&self, error: &reqwest::Error) -> Failure {
        Exit::Unavailable.because(format!(
            "{} did not finish its answer ({}): any change may or may not have been made",
            self.url,
            cause(error)
        ))
    }
}

impl Lines<'_> {
    /// One or more whole lines, with their endings.
    pub(super) async fn next(&mut self) -> Result<Option<String>> {
        let end = loop {
            if let Some(last) = self.pending.iter().rposition(|byte| *byte == b'\n') {
                break last + 1;
            }
            match self.response.chunk().await.map_err(|it| self.client.interrupted(&it))? {
                Some(chunk) => self.pending.extend_from_slice(&chunk),
                None if self.pending.is_empty() => return Ok(None),
                None => break self.pending.len(),
            }
        };
        Ok(Some(String::from_utf8_lossy(self.pending.drain(..end).as_slice()).into_owned()))
    }
}

pub(super) fn warn_if_pending<T>(saved: &Saved<T>) {
    if let Some(warning) = &saved.warning {
        output::remark(format!("Warning: {warning}."));
    }
}

fn cause(error: &reqwest::Error) -> String {
    let deepest = std::iter::successors(error.source(), |error| (*error).source()).last();
    deepest.map_or_else(|| error.to_string(), ToString::to_string)
}
