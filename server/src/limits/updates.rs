//! The counter updates that nodes exchange through Redis, and the queue of those not yet sent.
//!
//! Nodes of different versions share one stream during an upgrade, so serialised names must stay.

use std::{
    net::IpAddr,
    sync::mpsc::{Receiver, SyncSender, sync_channel},
};

use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

use super::{Subject, failures::WrongCredential};

/// How many updates can wait to be sent. Any more are counted on this node only.
const CAPACITY: usize = 20_000;

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum CounterUpdate {
    Spent(Usage),
    #[serde(rename = "guessed")]
    Failed {
        address: IpAddr,
        window_ms: u32,
        /// Absent if the sender counts every failure.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        credential: Option<WrongCredential>,
    },
    /// The address has been blocked, so its count of failed attempts starts again.
    Blocked(IpAddr),
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct Usage {
    pub subject: Subject,
    pub limit: u32,
    /// Requests since the sender's last update for this subject.
    pub count: u32,
    /// How long the sender's bucket needed to refill. Used by nodes that missed earlier updates.
    #[serde(rename = "whole_in_ms")]
    pub full_in_ms: u32,
}

/// A subject is queued once, however many requests it makes before the next send.
pub(super) enum Queued {
    Usage(Subject, u32),
    Update(CounterUpdate),
}

/// Takes no lock, and never waits.
#[derive(Clone)]
pub(super) struct Outbox(SyncSender<Queued>);

impl CounterUpdate {
    /// Skips updates that this version cannot read, such as a newer node's, and keeps the rest.
    pub(super) fn parse_batch(json: &[u8]) -> Vec<Self> {
        let updates: Vec<&RawValue> = serde_json::from_slice(json).unwrap_or_default();
        updates.iter().filter_map(|update| serde_json::from_str(update.get()).ok()).collect()
    }
}

impl Outbox {
    pub(super) fn new() -> (Self, Receiver<Queued>) {
        let (sender, receiver) = sync_channel(CAPACITY);
        (Self(sender), receiver)
    }

    /// Returns false if the queue is full.
    pub(super) fn put(&self, queued: Queued) -> bool {
        self.0.try_send(queued).is_ok()
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn an_unknown_update_is_skipped_and_the_rest_of_its_batch_is_kept() {
        let spent = |subject| json!({ "spent": { "subject": subject, "limit": 60, "count": 2, "whole_in_ms": 2000 } });
        let id = uuid::Uuid::new_v4();
        let known = [
            spent(json!({ "tenant": id })),
            json!({ "guessed": { "address": "192.0.2.1", "window_ms": 60_000 } }),
            json!({ "blocked": "192.0.2.1" }),
        ];
        let batch =
            json!([known[0], { "future": 1 }, known[1], spent(json!({ "future": id })), known[2]]);

        let parsed = CounterUpdate::parse_batch(batch.to_string().as_bytes());
        assert_eq!(json!(parsed), json!(known));
    }
}
