//! Sealing the log, checking the seals, and dropping old rows without breaking them.

pub(super) mod chain;
pub(super) mod retention;
pub(super) mod verify;
