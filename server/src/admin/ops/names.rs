//! The names of the tenants and keys that other rows refer to.

use std::collections::HashMap;

use uuid::Uuid;

use crate::{
    admin::{Admin, Result},
    store::tables::{keys, tenants},
};

impl Admin {
    /// `ids` may mix tenants and keys. Those that were deleted are left out.
    pub(crate) async fn names(&self, ids: Vec<Uuid>) -> Result<HashMap<Uuid, String>> {
        self.read(move |conn| {
            let tenants = tenants::names(conn, &ids)?;
            let keys = keys::names(conn, &ids)?;
            Ok(tenants.into_iter().chain(keys).collect())
        })
        .await
    }
}
