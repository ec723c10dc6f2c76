//! Request counts over time. Only the dashboard shows them.

use chrono::{DateTime, DurationRound, TimeDelta, Utc};
use serde::{Deserialize, Serialize};
use uuid::Uuid;

use crate::{Backlog, Key, Node, ProviderStatus};

/// The period that a chart covers.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Range {
    #[serde(rename = "1h")]
    Hour,
    #[default]
    #[serde(rename = "24h")]
    Day,
    #[serde(rename = "30d")]
    Month,
}

impl Range {
    pub const ALL: &[Self] = &[Self::Hour, Self::Day, Self::Month];

    /// The width of one bucket.
    pub fn step(self) -> TimeDelta {
        match self {
            Self::Hour => TimeDelta::minutes(1),
            Self::Day => TimeDelta::hours(1),
            Self::Month => TimeDelta::days(1),
        }
    }

    pub fn buckets(self) -> i32 {
        match self {
            Self::Hour => 60,
            Self::Day => 24,
            Self::Month => 30,
        }
    }

    /// The start of the first bucket, when the last one holds `now`.
    pub fn start(self, now: DateTime<Utc>) -> DateTime<Utc> {
        now.duration_trunc(self.step()).unwrap_or(now) - self.step() * (self.buckets() - 1)
    }
}

/// The requests in one step of a [`Range`].
#[derive(Debug, Clone, Copy)]
pub struct Bucket {
    pub start: DateTime<Utc>,
    pub allowed: u64,
    pub denied: u64,
}

/// The figures of the dashboard's front page.
#[derive(Debug)]
pub struct Overview {
    /// Buckets without traffic may be left out.
    pub traffic: Vec<Bucket>,
    /// Denial codes, with their counts.
    pub top_denials: Vec<(String, u64)>,
    pub top_tenants: Vec<(Uuid, u64)>,
    /// By denied requests.
    pub top_addresses: Vec<(String, u64)>,
    /// The first few, soonest first.
    pub expiring_keys: Vec<Key>,
    pub has_keys: bool,
    pub open_connections: u64,
    pub blocks: u64,
    pub nodes: Vec<Node>,
    pub providers: Vec<ProviderStatus>,
    /// Of the node that responded.
    pub backlog: Backlog,
}
