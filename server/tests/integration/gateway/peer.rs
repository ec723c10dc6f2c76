//! Either end of a connection through the proxy, played byte by byte.

use std::time::Duration;

use tokio::{
    io::{AsyncBufReadExt, AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt, BufReader},
    net::{TcpListener, TcpStream},
    time::timeout,
};

use crate::support::{Node, WAIT_LIMIT};

pub const OK: &str = "HTTP/1.1 200 OK\r\ncontent-length: 2\r\n\r\nok";

pub struct Upstream {
    pub url: String,
    pub listener: TcpListener,
}

pub struct Peer<S = TcpStream>(BufReader<S>);

/// The head of a request or an answer.
#[derive(Debug)]
pub struct Head {
    pub line: String,
    headers: Vec<(String, String)>,
}

impl Upstream {
    pub async fn listen() -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        Self { url: format!("http://{}", listener.local_addr().unwrap()), listener }
    }

    pub async fn accept(&self) -> Peer {
        Peer::new(soon(self.listener.accept()).await.unwrap().0)
    }

    /// Both ends of a new request, once its head has arrived. `rest` are header lines.
    pub async fn asked(&self, node: &Node, start: &str, rest: &str) -> (Peer, Peer, Head) {
        let mut client = Peer::connect(node).await;
        client.ask(start, rest).await;
        let mut server = self.accept().await;
        let head = server.head().await;
        (client, server, head)
    }
}

impl Peer {
    pub async fn connect(node: &Node) -> Self {
        Self::new(TcpStream::connect(node.url.trim_start_matches("http://")).await.unwrap())
    }
}

impl<S: AsyncRead + AsyncWrite + Unpin> Peer<S> {
    pub fn new(stream: S) -> Self {
        Self(BufReader::new(stream))
    }

    pub async fn send(&mut self, bytes: impl AsRef<[u8]>) {
        soon(self.0.write_all(bytes.as_ref())).await.unwrap();
        self.0.flush().await.unwrap();
    }

    /// `start` is the method and target.
    pub async fn ask(&mut self, start: &str, rest: &str) {
        self.send(format!("{start} HTTP/1.1\r\nhost: api.example.com\r\n{rest}\r\n")).await;
    }

    pub async fn send_chunk(&mut self, data: &str) {
        self.send(format!("{:x}\r\n{data}\r\n", data.len())).await;
    }

    /// Repeats `unit` until nothing more is taken, and says how much was.
    pub async fn flood(&mut self, unit: &[u8]) -> usize {
        let mut sent = 0;
        let pause = Duration::from_millis(500);
        while let Ok(written) = timeout(pause, self.0.write(&unit[sent % unit.len()..])).await {
            sent += written.unwrap();
            assert!(sent < 256 << 20, "the proxy keeps taking what nobody reads");
        }
        sent
    }

    pub async fn head(&mut self) -> Head {
        let (line, mut headers) = (self.line().await, Vec::new());
        while let Some((name, value)) = self.line().await.split_once(':') {
            headers.push((name.to_lowercase(), value.trim().to_owned()));
        }
        Head { line, headers }
    }

    pub async fn bytes(&mut self, len: usize) -> Vec<u8> {
        let mut bytes = vec![0; len];
        soon(self.0.read_exact(&mut bytes)).await.unwrap();
        bytes
    }

    pub async fn expect(&mut self, bytes: impl AsRef<[u8]>) {
        let read = self.bytes(bytes.as_ref().len()).await;
        assert_eq!(read.escape_ascii().to_string(), bytes.as_ref().escape_ascii().to_string());
    }

    /// Empty at the end of the body.
    pub async fn chunk(&mut self) -> String {
        let len = usize::from_str_radix(&self.line().await, 16).unwrap();
        let data = self.bytes(len).await;
        self.expect("\r\n").await;
        String::from_utf8(data).unwrap()
    }

    /// The status and body of an answer that states its length, such as `"200 ok"`.
    pub async fn answer(&mut self) -> String {
        let head = self.head().await;
        let body = self.bytes(head.get("content-length").unwrap().parse().unwrap()).await;
        format!("{} {}", head.status(), String::from_utf8_lossy(&body))
    }

    /// All that comes until the other side closes.
    pub async fn rest(&mut self) -> Vec<u8> {
        let mut rest = Vec::new();
        // A reset is as much a close.
        let _ = soon(self.0.read_to_end(&mut rest)).await;
        rest
    }

    async fn line(&mut self) -> String {
        let mut line = String::new();
        assert_ne!(soon(self.0.read_line(&mut line)).await.unwrap(), 0, "the peer closed");
        line.trim_end().to_owned()
    }
}

impl Head {
    pub fn status(&self) -> &str {
        self.line.split(' ').nth(1).unwrap()
    }

    /// All values of that name, joined by `|`.
    pub fn get(&self, name: &str) -> Option<String> {
        let all = self.headers.iter().filter(|(own, _)| own == name);
        let values: Vec<_> = all.map(|(_, value)| value.as_str()).collect();
        (!values.is_empty()).then(|| values.join("|"))
    }
}

async fn soon<T>(step: impl Future<Output = T>) -> T {
    timeout(WAIT_LIMIT, step).await.expect("the peer stayed silent")
}
