//! Talking to a running node's admin API.

mod connect;
mod lists;
mod pinned;

use std::{error::Error as _, time::Duration};

pub(super) use connect::NodeArgs;
pub(super) use lists::{ListArgs, PAGE, only};
use reqwest::{Method, RequestBuilder, Response, header::HeaderValue};
use serde_json::Value;

use super::{
    Exit, Failure, Result,
    output::{self, Column},
};

/// A node gives up on Postgres well before this.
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
    /// `query` is an object, whose nulls are left out.
    pub(super) async fn get(&self, path: &str, query: &Value) -> Result<Value> {
        self.answer(self.request(Method::GET, path, query).timeout(TIMEOUT)).await
    }

    pub(super) async fn send(&self, method: Method, path: &str, body: &Value) -> Result<Value> {
        self.answer(self.request(method, path, &Value::Null).json(body).timeout(TIMEOUT)).await
    }

    pub(super) async fn delete(&self, path: &str) -> Result {
        let request = self.request(Method::DELETE, path, &Value::Null).timeout(TIMEOUT);
        self.open(request).await.map(drop)
    }

    /// With no deadline.
    pub(super) fn request(&self, method: Method, path: &str, query: &Value) -> RequestBuilder {
        let given = query.as_object().into_iter().flatten().filter(|(_, value)| !value.is_null());
        self.http
            .request(method, format!("{}/admin/api{path}", self.url))
            .query(&given.collect::<Vec<_>>())
            .header("x-admin-token", &self.token)
    }

    pub(super) async fn answer(&self, request: RequestBuilder) -> Result<Value> {
        let body = self.open(request).await?.bytes().await.map_err(|it| self.broke_off(&it))?;
        serde_json::from_slice(&body).map_err(|_| self.stranger())
    }

    pub(super) async fn lines(&self, request: RequestBuilder) -> Result<Lines<'_>> {
        Ok(Lines { client: self, response: self.open(request).await?, pending: Vec::new() })
    }

    /// Prints an item.
    pub(super) fn show(&self, columns: &[Column], item: &Value) -> Result {
        if self.json { output::json(item) } else { output::details(columns, item) }
    }

    /// Prints what was done, and for a script the item that it was done to.
    pub(super) fn done(&self, sentence: String, item: &Value) -> Result {
        if self.json { output::json(item) } else { output::line(sentence) }
    }

    pub(super) fn refusal(&self, status: u64, body: &Value) -> Failure {
        let Some(message) = body["error"].as_str().filter(|_| body["request_id"].is_string())
        else {
            return self.stranger();
        };
        match status {
            401 if body["code"] == "invalid_token" => Exit::Unauthorized.because(format!(
                "{} refused the admin token: set ADMIN_TOKEN, or pass the node's --data-dir",
                self.url
            )),
            404 if body["code"] == "not_found" => Exit::NotFound.because(message),
            401 | 404 => self.stranger(),
            500.. => Exit::Unavailable.because(message),
            _ => Exit::Failed.because(message),
        }
    }

    pub(super) fn stranger(&self) -> Failure {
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
            false => self.broke_off(&error),
        })?;
        let status = response.status();
        // Any web server may answer 200, and a revocation must not seem to have worked.
        match (status.is_success(), response.headers().contains_key("x-request-id")) {
            (true, true) => Ok(response),
            (true, false) => Err(self.stranger()),
            (false, _) => {
                let body = response.json().await.unwrap_or_default();
                Err(self.refusal(status.as_u16().into(), &body))
            }
        }
    }

    fn broke_off(&self, error: &reqwest::Error) -> Failure {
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
            match self.response.chunk().await.map_err(|it| self.client.broke_off(&it))? {
                Some(chunk) => self.pending.extend_from_slice(&chunk),
                None if self.pending.is_empty() => return Ok(None),
                None => break self.pending.len(),
            }
        };
        Ok(Some(String::from_utf8_lossy(self.pending.drain(..end).as_slice()).into_owned()))
    }
}

fn cause(error: &reqwest::Error) -> String {
    let deepest = std::iter::successors(error.source(), |error| (*error).source()).last();
    deepest.map_or_else(|| error.to_string(), ToString::to_string)
}
