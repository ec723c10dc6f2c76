//! One file for each table, with its queries. Rows that admins see have their types in
//! `doorward_api`.

pub(crate) mod accounts;
pub(crate) mod blocks;
pub(crate) mod connections;
pub(crate) mod keys;
pub(crate) mod nodes;
pub(crate) mod revocations;
pub(crate) mod sessions;
pub(crate) mod tenants;
pub(crate) mod traffic;
pub(crate) mod users;
