//! One module for each kind of provider, named like its `kind` in the settings.

pub(crate) mod api_key;
pub(crate) mod dev;
pub(crate) mod directus;
pub(crate) mod jwt;
pub(crate) mod oidc;
pub(crate) mod supabase;
pub(crate) mod workos;
