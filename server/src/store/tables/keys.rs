//! API keys. Only their hashes are stored, and no hash is ever shown.

use std::sync::Arc;

use diesel::{dsl, prelude::*};
use doorward_api::{Key, KeyCutoffs, KeyStatus};
use uuid::Uuid;

use crate::{
    domain::{KeyHash, KeyId, TenantId, Time},
    store::{
        Page, PageRequest, contains_pattern, newest_first,
        postgres::schema::{api_keys, key_usage, tenants},
    },
};

/// All that an admin chooses about a key. Creating, rotating and importing each store one.
pub(crate) struct KeySpec {
    pub name: String,
    /// Shared, because most keys of a large import have the same scopes.
    pub scopes: Arc<[String]>,
    pub expires_at: Option<Time>,
}

impl From<&Key> for KeySpec {
    fn from(key: &Key) -> Self {
        Self {
            name: key.name.clone(),
            scopes: key.scopes.as_slice().into(),
            expires_at: key.expires_at,
        }
    }
}

#[derive(Insertable)]
#[diesel(table_name = api_keys, treat_none_as_default_value = false)]
pub(crate) struct NewKey {
    id: KeyId,
    tenant_id: TenantId,
    prefix: String,
    hash: Vec<u8>,
    // The fields of `KeySpec`. Diesel's `COPY` cannot take an embedded struct.
    name: String,
    scopes: Vec<String>,
    expires_at: Option<Time>,
}

impl NewKey {
    pub(crate) fn new(
        id: KeyId,
        tenant_id: TenantId,
        prefix: String,
        hash: KeyHash,
        spec: &KeySpec,
    ) -> Self {
        let KeySpec { name, scopes, expires_at } = spec;
        Self {
            id,
            tenant_id,
            prefix,
            hash: hash.0.to_vec(),
            name: name.clone(),
            scopes: scopes.to_vec(),
            expires_at: *expires_at,
        }
    }
}

#[derive(Default)]
pub(crate) struct KeyFilter {
    pub id: Option<KeyId>,
    pub tenant_id: Option<TenantId>,
    pub status: Option<KeyStatus>,
    /// Part of a name or prefix, or a whole id.
    pub search: Option<String>,
    pub cutoffs: KeyCutoffs,
}

define_sql_function! {
    fn coalesce(value: diesel::sql_types::Nullable<diesel::sql_types::Int8>, or: diesel::sql_types::Int8) -> Int8;
}

pub(crate) fn find(conn: &mut PgConnection, id: KeyId) -> QueryResult<Key> {
    let filter = KeyFilter { id: Some(id), ..KeyFilter::default() };
    let mut page = list(conn, &filter, &PageRequest { limit: 1, after: None })?;
    page.items.pop().ok_or(diesel::NotFound)
}

pub(crate) fn list(
    conn: &mut PgConnection,
    filter: &KeyFilter,
    page: &PageRequest,
) -> QueryResult<Page<Key>> {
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
    if let Some(time) = filter.cutoffs.expires_by {
        query = query.filter(expires_at.le(time));
    }
    if let Some(time) = filter.cutoffs.idle_since {
        let last_use = key_usage::last_used_at.nullable();
        query = query.filter(created_at.le(time).and(last_use.is_null().or(last_use.le(time))));
    }
    query = match filter.status {
        None => query,
        Some(KeyStatus::Revoked) => query.filter(revoked_at.is_not_null()),
        Some(KeyStatus::Expired) => query.filter(revoked_at.is_null().and(expires_at.le(dsl::now))),
        Some(KeyStatus::Active) => query.filter(is_active()),
    };
    let rows = newest_first!(query, created_at, id, page).load(conn)?;
    Ok(page.page(rows, |row: &Key| (row.created_at, row.id)))
}

pub(crate) fn revoke(conn: &mut PgConnection, id: KeyId, now: Time) -> QueryResult<()> {
    let change = api_keys::revoked_at.eq(now);
    diesel::update(api_keys::table.find(id)).set(change).execute(conn).map(drop)
}

/// Marks `old` as replaced, and makes it expire at `end` unless it expires sooner already.
pub(crate) fn retire(conn: &mut PgConnection, old: &Key, by: Uuid, end: Time) -> QueryResult<()> {
    let end = old.expires_at.map_or(end, |sooner| sooner.min(end));
    let change = (api_keys::replaced_by.eq(by), api_keys::expires_at.eq(end));
    diesel::update(api_keys::table.find(old.id)).set(change).execute(conn).map(drop)
}

pub(crate) fn insert(conn: &mut PgConnection, key: &NewKey) -> QueryResult<Key> {
    diesel::insert_into(api_keys::table).values(key).execute(conn)?;
    find(conn, key.id)
}

pub(crate) fn insert_many(conn: &mut PgConnection, keys: Vec<NewKey>) -> QueryResult<()> {
    diesel::copy_from(api_keys::table).from_insertable(keys).execute(conn).map(drop)
}

/// Those of `hashes` that belong to a stored key, revoked or not.
pub(crate) fn existing_hashes(
    conn: &mut PgConnection,
    hashes: &[&[u8]],
) -> QueryResult<Vec<Vec<u8>>> {
    api_keys::table.filter(api_keys::hash.eq_any(hashes)).select(api_keys::hash).load(conn)
}

/// The ids and names of those of `ids` that exist.
pub(crate) fn names(conn: &mut PgConnection, ids: &[Uuid]) -> QueryResult<Vec<(Uuid, String)>> {
    api_keys::table
        .filter(api_keys::id.eq_any(ids))
        .select((api_keys::id, api_keys::name))
        .load(conn)
}

pub(crate) fn any_exist(conn: &mut PgConnection) -> QueryResult<bool> {
    diesel::select(dsl::exists(api_keys::table.select(api_keys::id))).get_result(conn)
}

/// Tenants without an active key are left out.
pub(crate) fn count_active(
    conn: &mut PgConnection,
    tenants: &[Uuid],
) -> QueryResult<Vec<(Uuid, i64)>> {
    api_keys::table
        .filter(api_keys::tenant_id.eq_any(tenants).and(is_active()))
        .group_by(api_keys::tenant_id)
        .select((api_keys::tenant_id, dsl::count_star()))
        .load(conn)
}

/// The active keys that expire by `end`, soonest first.
pub(crate) fn expiring(conn: &mut PgConnection, end: Time, limit: i64) -> QueryResult<Vec<Key>> {
    let ids: Vec<KeyId> = api_keys::table
        .filter(api_keys::revoked_at.is_null())
        .filter(api_keys::expires_at.between(chrono::Utc::now(), end))
        .order(api_keys::expires_at)
        .limit(limit)
        .select(api_keys::id)
        .load(conn)?;
    // A key whose tenant was deleted just now is left out.
    ids.into_iter().filter_map(|id| find(conn, id).optional().transpose()).collect()
}

#[dsl::auto_type(no_type_alias)]
fn is_active() -> _ {
    api_keys::revoked_at
        .is_null()
        .and(api_keys::expires_at.is_null().or(api_keys::expires_at.gt(dsl::now)))
}
