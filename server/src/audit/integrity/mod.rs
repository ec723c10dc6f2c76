//! Sealing the log, checking the seals, and dropping old rows without breaking them.

pub(crate) mod chain;
pub(crate) mod retention;
pub(crate) mod verify;
