//! Calling an identity provider.

pub(super) mod fields;
pub(super) mod http;
pub(crate) mod oauth;
pub(super) mod remote;
pub(super) mod single_flight;
