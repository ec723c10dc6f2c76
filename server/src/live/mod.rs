//! Open WebSockets, streams and long responses: listing them, and ending them on both sides.
//!
//! This works on the bytes that pass between actix and a handler, so one mechanism covers the
//! built-in socket, the proxy, and any handler that a library user writes.

mod connection;
mod frames;
#[cfg(any(test, fuzzing))]
pub(crate) mod properties;
mod registry;
mod streams;

pub(crate) use connection::{Kind, LiveConnection};
pub(crate) use registry::{Registration, Registry};

use crate::domain::{Cause, Denial};

/// Why Doorward ended a connection.
#[derive(Clone, Debug)]
pub(crate) struct CloseReason {
    pub close_code: u16,
    /// Sent to the peer in the close frame.
    pub reason: &'static str,
    /// Written to the audit log.
    pub cause: Cause,
    /// The denial that caused it, if one did.
    pub denial: Option<Denial>,
}

impl CloseReason {
    pub(crate) const SHUTDOWN: Self = Self::new(1001, "shutdown", "the node is shutting down");
    pub(crate) const DEAD_PEER: Self = Self::new(1001, "timeout", "the peer stopped responding");
    pub(crate) const DISCONNECTED: Self = Self::new(4403, "disconnected", "an admin closed it");

    const fn new(close_code: u16, reason: &'static str, cause: &'static str) -> Self {
        Self { close_code, reason, cause: Cause::Borrowed(cause), denial: None }
    }
}

impl From<Denial> for CloseReason {
    fn from(denial: Denial) -> Self {
        let close_code = if denial.wants_credential() {
            4401
        } else if denial.is_outage() {
            // "Try again later": the credential may be fine.
            1013
        } else {
            4403
        };
        let cause = denial.cause().into_owned().into();
        Self { close_code, reason: denial.code(), cause, denial: Some(denial) }
    }
}
