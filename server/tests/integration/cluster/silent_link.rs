//! A way to Postgres that stops carrying bytes without closing anything, as a firewall does when
//! it forgets its connections.

use std::net::TcpListener;

use tokio::{net::TcpStream, sync::watch};

use crate::support::Database;

pub struct SilentLink {
    pub url: String,
    is_silent: watch::Sender<bool>,
}

impl SilentLink {
    pub fn to(database: &Database) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let mut url: url::Url = database.url().parse().unwrap();
        let port = url.port().unwrap();
        url.set_port(Some(listener.local_addr().unwrap().port())).unwrap();
        let (is_silent, state) = watch::channel(false);
        std::thread::spawn(move || {
            actix_web::rt::System::new().block_on(relay(listener, port, state));
        });
        Self { url: url.into(), is_silent }
    }

    pub fn fall_silent(&self) {
        self.is_silent.send_replace(true);
    }

    /// Only new connections work: the others stay silent for good.
    pub fn restore(&self) {
        self.is_silent.send_replace(false);
    }
}

async fn relay(listener: TcpListener, port: u16, mut is_silent: watch::Receiver<bool>) {
    listener.set_nonblocking(true).unwrap();
    let listener = tokio::net::TcpListener::from_std(listener).unwrap();
    loop {
        let mut watched = is_silent.clone();
        let mut client = tokio::select! {
            accepted = listener.accept() => accepted.unwrap().0,
            Err(_) = is_silent.wait_for(|_| false) => return,
        };
        tokio::spawn(async move {
            let mut server = TcpStream::connect(("127.0.0.1", port)).await.unwrap();
            tokio::select! {
                biased;
                _ = watched.wait_for(|is_silent| *is_silent) => {}
                _ = tokio::io::copy_bidirectional(&mut client, &mut server) => return,
            }
            std::future::pending::<()>().await;
        });
    }
}
