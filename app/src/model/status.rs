//! How the gateway is doing, and how it is set up.

use chrono::{DurationRound, TimeDelta};
use serde::Deserialize;

use super::{Key, Named, Time};

/// The period that a chart covers.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize)]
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
    pub(crate) const ALL: &[Self] = &[Self::Hour, Self::Day, Self::Month];

    /// The width of one bucket.
    pub fn step(self) -> TimeDelta {
        match self {
            Self::Hour => TimeDelta::minutes(1),
            Self::Day => TimeDelta::hours(1),
            Self::Month => TimeDelta::days(1),
        }
    }

    pub(crate) fn buckets(self) -> i32 {
        match self {
            Self::Hour => 60,
            Self::Day => 24,
            Self::Month => 30,
        }
    }

    /// The start of the first bucket, when the last one holds `now`.
    pub fn start(self, now: Time) -> Time {
        now.duration_trunc(self.step()).unwrap_or(now) - self.step() * (self.buckets() - 1)
    }
}

#[derive(Debug, Clone, Copy)]
pub struct Bucket {
    pub start: Time,
    pub allowed: u64,
    pub denied: u64,
}

#[derive(Debug)]
pub struct Overview {
    /// Buckets without traffic may be left out.
    pub traffic: Vec<Bucket>,
    pub top_denials: Vec<(String, u64)>,
    pub top_tenants: Vec<(Named, u64)>,
    /// By denied requests.
    pub top_addresses: Vec<(String, u64)>,
    /// The first few, soonest first.
    pub expiring_keys: Vec<Key>,
    pub has_keys: bool,
    pub open_connections: u64,
    pub blocks: u64,
    pub nodes: Vec<Health>,
    pub providers: Vec<Health>,
    pub audit: Health,
}

#[derive(Debug)]
pub struct Health {
    pub name: String,
    pub healthy: bool,
    pub detail: String,
}

#[derive(Debug)]
pub struct Setup {
    pub routes: Vec<Route>,
    pub providers: Vec<Provider>,
}

#[derive(Debug)]
pub struct Route {
    pub path: String,
    /// Empty is every method.
    pub methods: Vec<String>,
    pub public: bool,
    pub accepts: Vec<String>,
    /// Further conditions, such as `scope read`.
    pub requires: Vec<String>,
    pub target: String,
}

#[derive(Debug)]
pub struct Provider {
    pub kind: String,
    pub health: Health,
}
