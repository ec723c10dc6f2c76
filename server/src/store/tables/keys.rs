//! API keys. Only their hashes are stored, and none leaves the process.

use diesel::{dsl, prelude::*};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::{
    domain::{KeyId, TenantId, Time},
    store::{
        Page, PageRequest, contains_pattern, newest_first,
        postgres::schema::{api_keys, key_usage, tenants},
    },
};

#[derive(Clone, Debug, Queryable, Serialize, ToSchema)]
pub(crate) struct Key {
    #[schema(value_type = uuid::Uuid)]
    pub id: KeyId,
    #[schema(value_type = uuid::Uuid)]
    pub tenant_id: TenantId,
    pub tenant_name: String,
    pub name: String,
    /// The first characters of the key. Empty if it was imported as a hash.
    pub prefix: String,
    pub scopes: Vec<String>,
    #[schema(value_type = String, format = DateTime)]
    pub created_at: Time,
    #[schema(value_type = Option<String>, format = DateTime)]
    pub expires_at: Option<Time>,
    #[schema(value_type = Option<String>, format = DateTime)]
    pub revoked_at: Option<Time>,
    /// The key that this one was rotated to.
    #[schema(value_type = Option<uuid::Uuid>)]
    pub replaced_by: Option<KeyId>,
    #[schema(value_type = Option<String>, format = DateTime)]
    pub last_used_at: Option<Time>,
    /// Requests with this key that were let through.
    pub allowed_count: i64,
    /// Requests with this key that were refused.
    pub denied_count: i64,
}

#[derive(Insertable)]
#[diesel(table_name = api_keys, treat_none_as_default_value = false)]
pub(crate) struct NewKey {
    pub id: KeyId,
    pub tenant_id: TenantId,
    pub name: String,
    pub prefix: String,
    pub hash: Vec<u8>,
    pub scopes: Vec<String>,
    pub expires_at: Option<Time>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub(crate) enum KeyStatus {
    Active,
    Expired,
    Revoked,
}

#[derive(Default)]
pub(crate) struct KeyFilter {
    pub id: Option<KeyId>,
    pub tenant_id: Option<TenantId>,
    pub status: Option<KeyStatus>,
    /// Part of a name or prefix, or a whole id.
    pub search: Option<String>,
    pub expires_by: Option<Time>,
    /// Neither made nor used after this time.
    pub idle_since: Option<Time>,
}

define_sql_function! {
    fn coalesce(value: diesel::sql_types::Nullable<diesel::sql_types::Int8>, or: diesel::sql_types::Int8) -> Int8;
}

impl Key {
    pub(crate) fn find(conn: &mut PgConnection, id: KeyId) -> QueryResult<Self> {
        let filter = KeyFilter { id: Some(id), ..KeyFilter::default() };
        let mut page = Self::list(conn, &filter, &PageRequest { limit: 1, after: None })?;
        page.items.pop().ok_or(diesel::NotFound)
    }

    pub(crate) fn list(
        conn: &mut PgConnection,
        filter: &KeyFilter,
        page: &PageRequest,
    ) -> QueryResult<Page<Self>> {
        use api_keys::dsl::{created_at, expires_at, id, name, prefix, revoked_at, tenant_id};

        let mut query = api_keys::table
            .inner_join(tenants::table)
            .left_join(key_usage::table)
            .select((
                id,
                tenant_id,
                tenants::name,
                name,
                prefix,
                api_keys::scopes,
                created_at,
                expires_at,
                revoked_at,
                api_keys::replaced_by,
                key_usage::last_used_at.nullable(),
                coalesce(key_usage::allowed.nullable(), 0),
                coalesce(key_usage::denied.nullable(), 0),
            ))
            .into_boxed();
        if let Some(wanted) = filter.id {
            query = query.filter(id.eq(wanted));
        }
        if let Some(wanted) = filter.tenant_id {
            query = query.filter(tenant_id.eq(wanted));
        }
        if let Some(search) = &filter.search {
            let pattern = contains_pattern(search);
            let text = name.ilike(pattern.clone()).or(prefix.like(pattern));
            query = query.filter(text.or(id.eq_any(search.parse::<KeyId>().ok())));
        }
        if let Some(time) = filter.expires_by {
            query = query.filter(expires_at.le(time));
        }
        if let Some(time) = filter.idle_since {
            let last_use = key_usage::last_used_at.nullable();
            query = query.filter(created_at.le(time).and(last_use.is_null().or(last_use.le(time))));
        }
        query = match filter.status {
            None => query,
            Some(KeyStatus::Revoked) => query.filter(revoked_at.is_not_null()),
            Some(KeyStatus::Expired) => {
                query.filter(revoked_at.is_null().and(expires_at.le(dsl::now)))
            }
            Some(KeyStatus::Active) => query
                .filter(revoked_at.is_null().and(expires_at.is_null().or(expires_at.gt(dsl::now)))),
        };
        let rows = newest_first!(query, created_at, id, page).load(conn)?;
        Ok(page.page(rows, |row: &Self| (row.created_at, row.id.0)))
    }

    pub(crate) fn status(&self, now: Time) -> KeyStatus {
        match (self.revoked_at, self.expires_at) {
            (Some(_), _) => KeyStatus::Revoked,
            (None, Some(end)) if end <= now => KeyStatus::Expired,
            (None, _) => KeyStatus::Active,
        }
    }

    pub(crate) fn revoke(conn: &mut PgConnection, id: KeyId, now: Time) -> QueryResult<()> {
        let change = api_keys::revoked_at.eq(now);
        diesel::update(api_keys::table.find(id)).set(change).execute(conn).map(drop)
    }

    pub(crate) fn retire(&self, conn: &mut PgConnection, by: KeyId, end: Time) -> QueryResult<()> {
        let end = self.expires_at.map_or(end, |sooner| sooner.min(end));
        let change = (api_keys::replaced_by.eq(by), api_keys::expires_at.eq(end));
        diesel::update(api_keys::table.find(self.id)).set(change).execute(conn).map(drop)
    }
}

impl NewKey {
    pub(crate) fn insert(&self, conn: &mut PgConnection) -> QueryResult<Key> {
        diesel::insert_into(api_keys::table).values(self).execute(conn)?;
        Key::find(conn, self.id)
    }

    pub(crate) fn copy(conn: &mut PgConnection, keys: Vec<Self>) -> QueryResult<()> {
        diesel::copy_from(api_keys::table).from_insertable(keys).execute(conn).map(drop)
    }

    /// Those of `hashes` that a key has already, revoked or not.
    pub(crate) fn taken(conn: &mut PgConnection, hashes: &[&[u8]]) -> QueryResult<Vec<Vec<u8>>> {
        api_keys::table.filter(api_keys::hash.eq_any(hashes)).select(api_keys::hash).load(conn)
    }
}
