//! What a node reports about its decisions and its health.

pub(super) mod meters;
mod metrics;
pub(super) mod readiness;
pub(super) mod report;
