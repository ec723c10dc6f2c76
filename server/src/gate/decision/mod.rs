//! Whether a request may pass.

pub(crate) mod address;
pub(crate) mod authenticate;
pub(crate) mod authorize;
pub(crate) mod credential;
pub(crate) mod decide;
pub(crate) mod explain;
pub(crate) mod origin;
pub(crate) mod request;
pub(crate) mod validity;
