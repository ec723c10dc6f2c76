//! A proxy to Postgres that stops carrying bytes without closing anything, as a firewall does when
//! it forgets its connections.

use std::{net::TcpListener, sync::Arc};

use parking_lot::Mutex;
use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    net::TcpStream,
    sync::watch,
};

use crate::support::Database;

pub struct SilentProxy {
    pub url: String,
    state: Arc<State>,
    /// The relay ends with it.
    _running: watch::Sender<()>,
}

#[derive(Default)]
struct State {
    is_silent: watch::Sender<bool>,
    trigger: Mutex<Option<&'static str>>,
}

impl SilentProxy {
    pub fn to(database: &Database) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let mut url: url::Url = database.url().parse().unwrap();
        let port = url.port().unwrap();
        url.set_port(Some(listener.local_addr().unwrap().port())).unwrap();
        let (state, (running, mut stopped)) = (Arc::<State>::default(), watch::channel(()));
        let shared = state.clone();
        std::thread::spawn(move || {
            actix_web::rt::System::new().block_on(async {
                actix_web::rt::spawn(relay(listener, port, shared));
                let _ = stopped.changed().await;
            });
        });
        Self { url: url.into(), state, _running: running }
    }

    pub fn fall_silent(&self) {
        self.state.is_silent.send_replace(true);
    }

    /// Falls silent at the next message to Postgres that contains this text, and drops that message.
    pub fn fall_silent_at(&self, text: &'static str) {
        *self.state.trigger.lock() = Some(text);
    }

    pub fn is_silent(&self) -> bool {
        *self.state.is_silent.borrow()
    }

    /// Only new connections work: the others stay silent for good.
    pub fn restore(&self) {
        self.state.is_silent.send_replace(false);
    }
}

async fn relay(listener: TcpListener, port: u16, state: Arc<State>) {
    listener.set_nonblocking(true).unwrap();
    let listener = tokio::net::TcpListener::from_std(listener).unwrap();
    loop {
        let (mut client, state) = (listener.accept().await.unwrap().0, state.clone());
        tokio::spawn(async move {
            let mut server = TcpStream::connect(("127.0.0.1", port)).await.unwrap();
            let mut is_silent = state.is_silent.subscribe();
            tokio::select! {
                biased;
                _ = is_silent.wait_for(|is_silent| *is_silent) => {}
                _ = carry(&mut client, &mut server, &state) => return,
            }
            std::future::pending::<()>().await;
        });
    }
}

async fn carry(client: &mut TcpStream, server: &mut TcpStream, state: &State) -> Option<()> {
    let ((mut from_client, mut to_client), (mut from_server, mut to_server)) =
        (client.split(), server.split());
    let up = async {
        let mut buffer = vec![0; 1 << 16];
        loop {
            let len = from_client.read(&mut buffer).await.ok().filter(|len| *len > 0)?;
            let is_in_message =
                |text: &mut &str| String::from_utf8_lossy(&buffer[..len]).contains(*text);
            if state.trigger.lock().take_if(is_in_message).is_some() {
                state.is_silent.send_replace(true);
                std::future::pending::<()>().await;
            }
            to_server.write_all(&buffer[..len]).await.ok()?;
        }
    };
    tokio::select! {
        ended = up => ended,
        _ = tokio::io::copy(&mut from_server, &mut to_client) => None,
    }
}
