//! The key pages' filters and marks, and the state of an import.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use chrono::TimeDelta;
use doorward_api::{Key, KeyStatus};
use serde::Deserialize;

use super::Time;

/// A key is marked as expiring this long before it does.
pub const EXPIRING_WITHIN: TimeDelta = TimeDelta::days(14);
/// A key is marked as unused after this long without a request.
pub const UNUSED_AFTER: TimeDelta = TimeDelta::days(30);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum KeyState {
    /// Valid. Expiring and unused keys are active too.
    Active,
    Expiring,
    Unused,
    Expired,
    Revoked,
}

impl KeyState {
    pub(crate) const ALL: [Self; 5] =
        [Self::Active, Self::Expiring, Self::Unused, Self::Expired, Self::Revoked];

    pub(crate) fn label(self) -> &'static str {
        match self {
            Self::Active => "Active",
            Self::Expiring => "Expiring",
            Self::Unused => "Unused",
            Self::Expired => "Expired",
            Self::Revoked => "Revoked",
        }
    }

    pub(crate) fn applies_to(self, key: &Key, now: Time) -> bool {
        let status = key.status(now);
        let is_active = status == KeyStatus::Active;
        let last_activity = key.last_used_at.unwrap_or(key.created_at);
        match self {
            Self::Active => is_active,
            Self::Expiring => {
                is_active && key.expires_at.is_some_and(|at| at <= now + EXPIRING_WITHIN)
            }
            Self::Unused => is_active && last_activity <= now - UNUSED_AFTER,
            Self::Expired => status == KeyStatus::Expired,
            Self::Revoked => status == KeyStatus::Revoked,
        }
    }
}

#[derive(Debug, Default, Deserialize)]
#[serde(default)]
pub struct KeySearch {
    /// Part of a name, or the start of a key.
    pub q: String,
    pub tenant_id: String,
    pub(crate) state: String,
    pub cursor: String,
}

impl KeySearch {
    pub fn state(&self) -> Option<KeyState> {
        KeyState::ALL.into_iter().find(|state| state.label().eq_ignore_ascii_case(&self.state))
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ImportMode {
    Preview,
    Import,
}

/// How far an import has come, in rows. The backend writes it and the page reads it.
#[derive(Debug, Default)]
pub struct ImportProgress {
    done: AtomicU64,
    total: AtomicU64,
}

impl ImportProgress {
    pub fn set(&self, done: u64, total: u64) {
        self.total.store(total, Relaxed);
        self.done.store(done, Relaxed);
    }

    pub(crate) fn get(&self) -> (u64, u64) {
        (self.done.load(Relaxed), self.total.load(Relaxed))
    }
}
