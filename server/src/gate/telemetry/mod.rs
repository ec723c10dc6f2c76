//! What a node reports about its decisions and its health.

pub(crate) mod metrics;
pub(crate) mod readiness;
pub(crate) mod report;
