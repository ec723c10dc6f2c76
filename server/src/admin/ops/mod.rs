//! The admin operations, one file for each resource.

pub(crate) mod accounts;
pub(crate) mod audit;
pub(crate) mod blocks;
pub(crate) mod connections;
pub(crate) mod explain;
pub(crate) mod export;
pub(crate) mod import;
pub(crate) mod input;
pub(crate) mod keys;
pub(crate) mod status;
pub(crate) mod tenants;
pub(crate) mod users;
