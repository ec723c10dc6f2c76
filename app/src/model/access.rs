//! Who may pass: tenants, keys, users, blocks and open connections.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use chrono::TimeDelta;
use serde::Deserialize;

use super::{Named, Time};

/// A key is marked as expiring this long before it does.
pub const EXPIRING_WITHIN: TimeDelta = TimeDelta::days(14);
/// A key is marked as unused after this long without a request.
pub const UNUSED_AFTER: TimeDelta = TimeDelta::days(30);

#[derive(Debug)]
pub struct Tenant {
    pub id: String,
    pub name: String,
    pub external_id: Option<String>,
    /// `None` is the gateway's default, and 0 is unlimited.
    pub rate_limit_per_minute: Option<u32>,
    pub suspended: bool,
    pub active_keys: u64,
    pub created_at: Time,
}

#[derive(Debug)]
pub struct TenantDraft {
    pub name: String,
    pub external_id: Option<String>,
    pub rate_limit_per_minute: Option<u32>,
}

#[derive(Debug)]
pub struct Key {
    pub id: String,
    pub name: String,
    pub prefix: String,
    pub tenant: Named,
    pub scopes: Vec<String>,
    pub created_at: Time,
    pub expires_at: Option<Time>,
    pub revoked_at: Option<Time>,
    pub last_used_at: Option<Time>,
    /// The id of the key that this one was rotated to.
    pub replaced_by: Option<String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum KeyState {
    /// Valid, which includes the expiring and the unused.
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
}

impl Key {
    pub(crate) fn is(&self, state: KeyState, now: Time) -> bool {
        let revoked = self.revoked_at.is_some();
        let ends_by = |time| self.expires_at.is_some_and(|at| at <= time);
        let active = !revoked && !ends_by(now);
        match state {
            KeyState::Active => active,
            KeyState::Expiring => active && ends_by(now + EXPIRING_WITHIN),
            KeyState::Unused => {
                active && self.last_used_at.unwrap_or(self.created_at) <= now - UNUSED_AFTER
            }
            KeyState::Expired => !revoked && !active,
            KeyState::Revoked => revoked,
        }
    }
}

#[derive(Debug, Default, Deserialize)]
#[serde(default)]
pub struct KeyQuery {
    /// Part of a name, or the start of a key.
    pub q: String,
    pub tenant_id: String,
    pub(crate) state: String,
    pub cursor: String,
}

impl KeyQuery {
    pub fn state(&self) -> Option<KeyState> {
        KeyState::ALL.into_iter().find(|state| state.label().eq_ignore_ascii_case(&self.state))
    }
}

#[derive(Debug)]
pub struct KeyDraft {
    pub name: String,
    pub scopes: Vec<String>,
    pub expires_at: Option<Time>,
}

/// A new key with its secret. It has no `Debug`, so that the secret cannot reach a log.
pub struct IssuedKey {
    pub key: Key,
    pub secret: String,
    /// A URL of this gateway on which to try the key.
    pub try_url: String,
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

#[derive(Debug, Default)]
pub struct ImportReport {
    pub keys: u64,
    /// Of `keys`, those whose expiry has passed.
    pub expired_keys: u64,
    pub new_tenants: u64,
    pub ignored_columns: Vec<String>,
    /// The first rows, as they were understood.
    pub sample: Vec<ImportRow>,
    /// The first of them. With any fault, nothing is imported.
    pub faults: Vec<String>,
    pub fault_count: u64,
}

#[derive(Debug)]
pub struct ImportRow {
    pub line: u64,
    pub tenant: String,
    pub name: String,
    pub scopes: Vec<String>,
    pub expires_at: Option<Time>,
}

#[derive(Debug)]
pub struct User {
    pub id: String,
    pub provider: String,
    /// The provider's own id for the user.
    pub subject: String,
    pub email: Option<String>,
    pub name: Option<String>,
    pub suspended: bool,
    pub first_seen_at: Time,
    pub last_seen_at: Time,
}

#[derive(Debug)]
pub struct Block {
    pub id: String,
    pub cidr: String,
    pub reason: String,
    /// Set by the gateway after too many guesses, not by an admin.
    pub automatic: bool,
    pub created_at: Time,
    pub expires_at: Option<Time>,
}

#[derive(Debug)]
pub struct BlockDraft {
    pub cidr: String,
    /// `None` lasts until it is lifted.
    pub seconds: Option<u32>,
    pub reason: Option<String>,
}

#[derive(Debug)]
pub struct Connection {
    pub id: String,
    pub kind: String,
    pub caller: Caller,
    pub path: String,
    pub ip: Option<String>,
    pub node: String,
    pub opened_at: Time,
    pub last_seen_at: Time,
}

/// As much as is known of who made a request.
#[derive(Debug, Default)]
pub struct Caller {
    pub provider: Option<String>,
    pub tenant: Option<Named>,
    pub key: Option<Named>,
    pub user_id: Option<String>,
}
