//! Calling an identity provider.

pub(crate) mod fields;
pub(crate) mod http;
pub(crate) mod oauth;
pub(crate) mod remote;
pub(crate) mod single_flight;
