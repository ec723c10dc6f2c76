//! The signals that reload and stop the gateway.

use tokio::signal::unix::{Signal, SignalKind, signal};

use crate::domain::Error;

/// Installed before Postgres starts, so that an early Ctrl-C does not leave Postgres running.
pub(super) struct Signals([Signal; 3]);

impl Signals {
    pub(super) fn listen() -> Result<Self, Error> {
        let listen = |kind| {
            signal(kind).map_err(|error| Error::new(format!("cannot catch signals: {error}")))
        };
        Ok(Self([
            listen(SignalKind::hangup())?,
            listen(SignalKind::interrupt())?,
            listen(SignalKind::terminate())?,
        ]))
    }

    pub(super) async fn next(&mut self) -> SignalKind {
        let [hangup, interrupt, terminate] = &mut self.0;
        tokio::select! {
            _ = hangup.recv() => SignalKind::hangup(),
            _ = interrupt.recv() => SignalKind::interrupt(),
            _ = terminate.recv() => SignalKind::terminate(),
        }
    }
}
