//! A WebSocket client.

use futures_util::{SinkExt, StreamExt};
use tokio::net::TcpStream;
use tokio_tungstenite::{
    MaybeTlsStream, WebSocketStream, connect_async,
    tungstenite::{Error, Message, client::IntoClientRequest},
};

use super::{Call, Reply, WAIT_LIMIT};

#[derive(Debug)]
pub struct Socket {
    pub stream: WebSocketStream<MaybeTlsStream<TcpStream>>,
    /// The subprotocol that the server chose.
    pub protocol: Option<String>,
}

impl Call {
    /// The socket, or the HTTP response that refused the upgrade.
    pub async fn upgrade(self) -> Result<Socket, Reply> {
        let built = self.request.build().unwrap();
        let mut request =
            built.url().as_str().replacen("http", "ws", 1).into_client_request().unwrap();
        request.headers_mut().extend(built.headers().clone());
        match connect_async(request).await {
            Ok((stream, response)) => {
                let protocol = response.headers().get("sec-websocket-protocol");
                Ok(Socket { stream, protocol: protocol.map(|it| it.to_str().unwrap().into()) })
            }
            Err(Error::Http(response)) => {
                let (head, body) = response.into_parts();
                Err(Reply {
                    status: head.status.as_u16(),
                    headers: head.headers,
                    body: body.unwrap_or_default(),
                })
            }
            Err(other) => panic!("{other}"),
        }
    }

    /// The built-in socket, with its greeting already read.
    pub async fn connect(self) -> Socket {
        let mut socket = self.upgrade().await.unwrap_or_else(|reply| panic!("{}", reply.outcome()));
        socket.text().await;
        socket
    }
}

impl Socket {
    pub async fn send(&mut self, message: impl Into<Message>) {
        self.stream.send(message.into()).await.unwrap();
    }

    /// The next message that is not a ping or pong. `None` if the connection just ends.
    pub async fn next(&mut self) -> Option<Message> {
        let next = async {
            loop {
                match self.stream.next().await?.ok()? {
                    Message::Ping(_) | Message::Pong(_) => {}
                    message => return Some(message),
                }
            }
        };
        tokio::time::timeout(WAIT_LIMIT, next).await.expect("the socket stayed silent")
    }

    pub async fn text(&mut self) -> String {
        match self.next().await {
            Some(Message::Text(text)) => text.to_string(),
            other => panic!("expected text, got {other:?}"),
        }
    }

    pub async fn assert_echoes(&mut self) {
        self.send("still there?").await;
        assert_eq!(self.text().await, "still there?");
    }

    /// The code and reason of the close frame that must come next, such as `"4401 token_expired"`.
    pub async fn closing(&mut self) -> String {
        match self.next().await {
            Some(Message::Close(Some(frame))) => {
                format!("{} {}", u16::from(frame.code), frame.reason)
            }
            other => panic!("expected a close frame, got {other:?}"),
        }
    }
}
