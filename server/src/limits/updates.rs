//! What a node tells the others about its limits, and where that waits to be sent.

use std::{
    net::IpAddr,
    sync::mpsc::{Receiver, SyncSender, sync_channel},
};

use serde::{Deserialize, Serialize};

use super::Subject;

/// Between two sendings. What does not fit counts on this node only.
const CAPACITY: usize = 20_000;

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum CounterUpdate {
    Spent(Spending),
    #[serde(rename = "guessed")]
    Failed {
        address: IpAddr,
        window_ms: u32,
    },
    /// Its guesses have earned a block, so its count starts again.
    Blocked(IpAddr),
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct Spending {
    pub subject: Subject,
    pub limit: u32,
    /// Requests since the sender last told of this subject.
    pub count: u32,
    /// How long the allowance then needed to be whole again, for nodes that missed earlier news.
    pub whole_in_ms: u32,
}

/// A subject is queued once, however many requests it makes before the next sending.
pub(super) enum Queued {
    Spending(Subject, u32),
    Update(CounterUpdate),
}

/// Takes no lock, and never waits.
#[derive(Clone)]
pub(super) struct Outbox(SyncSender<Queued>);

impl Outbox {
    pub(super) fn new() -> (Self, Receiver<Queued>) {
        let (sender, receiver) = sync_channel(CAPACITY);
        (Self(sender), receiver)
    }

    /// False if it is full.
    pub(super) fn put(&self, queued: Queued) -> bool {
        self.0.try_send(queued).is_ok()
    }
}
