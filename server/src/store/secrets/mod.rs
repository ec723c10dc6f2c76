//! Where keys and generated secrets are kept.

pub(crate) mod data_dir;
pub(crate) mod keyring;
