//! Where keys and generated secrets are kept.

mod data_dir;
mod keyring;

pub(crate) use data_dir::DataDir;
pub(crate) use keyring::Keyring;
