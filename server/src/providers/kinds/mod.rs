//! One module for each kind of provider, named like its `kind` in the settings.

pub(super) mod api_key;
pub(crate) mod dev;
pub(super) mod directus;
pub(crate) mod jwt;
pub(super) mod oidc;
pub(super) mod supabase;
pub(super) mod workos;
