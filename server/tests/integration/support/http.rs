//! HTTP requests and responses.

use std::{net::IpAddr, pin::Pin};

use reqwest::{Client, ClientBuilder, Request, RequestBuilder, header::HeaderMap, redirect};
use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    net::TcpStream,
};

use super::{Node, Value, WAIT_LIMIT};

/// Await it to send it.
pub struct Call {
    pub(super) request: RequestBuilder,
    source: Option<IpAddr>,
}

#[derive(Debug, Default)]
pub struct Reply {
    pub status: u16,
    pub headers: HeaderMap,
    pub body: Vec<u8>,
}

pub fn client() -> ClientBuilder {
    Client::builder()
        .no_proxy()
        .tls_certs_only([])
        .redirect(redirect::Policy::none())
        .timeout(WAIT_LIMIT)
}

impl Call {
    pub fn new(method: &str, url: &str) -> Self {
        Self {
            request: client().build().unwrap().request(method.parse().unwrap(), url),
            source: None,
        }
    }

    /// Appends a header, keeping any others of the same name.
    pub fn header(self, name: &str, value: impl AsRef<[u8]>) -> Self {
        Self { request: self.request.header(name, value.as_ref()), ..self }
    }

    pub fn key(self, key: &str) -> Self {
        self.header("x-api-key", key)
    }

    pub fn bearer(self, token: &str) -> Self {
        self.header("authorization", format!("Bearer {token}"))
    }

    pub fn json(self, body: Value) -> Self {
        Self { request: self.request.json(&body), ..self }
    }

    pub fn body(self, body: impl Into<reqwest::Body>) -> Self {
        Self { request: self.request.body(body), ..self }
    }

    /// From another loopback address, such as `127.0.0.2`.
    pub fn from(self, address: &str) -> Self {
        Self { source: Some(address.parse().unwrap()), ..self }
    }

    /// Sends the request, and returns the response before its body is read.
    pub async fn stream(self) -> reqwest::Response {
        let request: Request = self.request.build().unwrap();
        client().local_address(self.source).build().unwrap().execute(request).await.unwrap()
    }
}

impl IntoFuture for Call {
    type Output = Reply;
    type IntoFuture = Pin<Box<dyn Future<Output = Reply>>>;

    fn into_future(self) -> Self::IntoFuture {
        Box::pin(async {
            let response = self.stream().await;
            let (status, headers) = (response.status().as_u16(), response.headers().clone());
            Reply { status, headers, body: response.bytes().await.unwrap().into() }
        })
    }
}

impl Reply {
    pub fn text(&self) -> String {
        String::from_utf8_lossy(&self.body).into_owned()
    }

    pub fn json(&self) -> Value {
        serde_json::from_slice(&self.body)
            .unwrap_or_else(|_| panic!("{} {}", self.status, self.text()))
    }

    /// Asserts the status, and returns the JSON body.
    #[track_caller]
    pub fn expect(&self, status: u16) -> Value {
        assert_eq!(self.status, status, "{}", self.text());
        if self.body.is_empty() { Value::Null } else { self.json() }
    }

    pub fn header(&self, name: &str) -> Option<&str> {
        self.headers.get(name).map(|value| value.to_str().unwrap())
    }

    /// `"200"`, or for an error its status and code, such as `"401 invalid_api_key"`.
    pub fn outcome(&self) -> String {
        let body: Value = serde_json::from_slice(&self.body).unwrap_or_default();
        match body["code"].as_str().filter(|_| self.status >= 400) {
            Some(code) => format!("{} {code}", self.status),
            None => self.status.to_string(),
        }
    }
}

impl Node {
    /// Sends raw bytes that no client library would send, and reads until the connection closes.
    pub async fn raw(&self, request: impl AsRef<[u8]>) -> Reply {
        let mut stream = TcpStream::connect(self.url.trim_start_matches("http://")).await.unwrap();
        let mut response = Vec::new();
        let _ = stream.write_all(request.as_ref()).await;
        let _ = tokio::time::timeout(WAIT_LIMIT, stream.read_to_end(&mut response)).await.unwrap();

        let mut room = [httparse::EMPTY_HEADER; 64];
        let mut head = httparse::Response::new(&mut room);
        let Ok(httparse::Status::Complete(len)) = head.parse(&response) else {
            return Reply::default();
        };
        let headers =
            head.headers.iter().map(|it| (it.name.parse().unwrap(), it.value.try_into().unwrap()));
        Reply {
            status: head.code.unwrap(),
            headers: headers.collect(),
            body: response[len..].to_vec(),
        }
    }

    /// Sends one request `count` times on one connection, without waiting for the responses. `head`
    /// must not include the final empty line.
    pub async fn pipeline(&self, head: &str, count: usize) {
        self.raw(format!("{head}\r\n").repeat(count - 1) + head + "connection: close\r\n\r\n")
            .await;
    }

    /// A GET whose path is sent without being normalised.
    pub async fn raw_get(&self, path: &str) -> Reply {
        self.raw(format!("GET {path} HTTP/1.1\r\nhost: localhost\r\nconnection: close\r\n\r\n"))
            .await
    }
}
