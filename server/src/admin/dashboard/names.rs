//! The names of the tenants and keys that a page's rows point to, fetched together.

use std::collections::HashMap;

use diesel::prelude::*;
use doorward_app::model::Named;
use uuid::Uuid;

use crate::{
    admin::{Admin, Result},
    domain::{KeyId, TenantId},
    store::postgres::schema::{api_keys, tenants},
};

pub(super) struct Names(HashMap<Uuid, String>);

impl Names {
    pub(super) async fn load(
        admin: &Admin,
        ids: impl Iterator<Item = (Option<TenantId>, Option<KeyId>)>,
    ) -> Result<Self> {
        let (tenant_ids, key_ids): (Vec<_>, Vec<_>) = ids.unzip();
        let tenants = tenants::table
            .filter(tenants::id.eq_any(tenant_ids.into_iter().flatten()))
            .select((tenants::id, tenants::name));
        let keys = api_keys::table
            .filter(api_keys::id.eq_any(key_ids.into_iter().flatten()))
            .select((api_keys::id, api_keys::name));
        let names = admin.read(|conn| Ok(tenants.union_all(keys).load::<(Uuid, String)>(conn)?));
        Ok(Self(names.await?.into_iter().collect()))
    }

    pub(super) fn of(&self, id: impl Into<Uuid>) -> Named {
        let id = id.into();
        Named { id: id.to_string(), name: self.0.get(&id).cloned() }
    }
}
