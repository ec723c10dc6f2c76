use crate::domain::Proof;

/// The names in the `event` column, other than `admin.*`.
pub(crate) struct Event;

impl Event {
    pub(crate) const BLOCKED_IP: &str = "auth.blocked_ip";
    pub(crate) const DENIED: &str = "auth.denied";
    pub(crate) const RATE_LIMITED: &str = "auth.rate_limited";
    pub(crate) const KEY_FAILURE: &str = "api_key.auth_failure";
    pub(crate) const TOKEN_FAILURE: &str = "jwt.auth_failure";
    pub(crate) const SESSION_FAILURE: &str = "session.auth_failure";
    pub(crate) const OPENED: &str = "connection.opened";
    pub(crate) const CLOSED: &str = "connection.closed";
    /// Its `count` is the number of outcomes that a full spool made this node drop.
    pub(crate) const GAP: &str = "audit.gap";

    pub(crate) fn success(proof: Proof) -> &'static str {
        match proof {
            Proof::Key { .. } => "api_key.auth_success",
            Proof::Token => "jwt.auth_success",
            Proof::Session => "session.auth_success",
        }
    }

    pub(crate) fn failure(proof: Proof) -> &'static str {
        match proof {
            Proof::Key { .. } => Self::KEY_FAILURE,
            Proof::Token => Self::TOKEN_FAILURE,
            Proof::Session => Self::SESSION_FAILURE,
        }
    }
}
