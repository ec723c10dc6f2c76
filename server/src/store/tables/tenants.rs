//! Tenants: the customers who hold API keys.

use std::sync::Arc;

use diesel::prelude::*;
use doorward_api::Tenant;
use uuid::Uuid;

use crate::{
    domain::TenantId,
    store::{Page, PageRequest, contains_pattern, newest_first, postgres::schema::tenants},
};

/// In the order of the fields of the API type.
const COLUMNS: (
    tenants::id,
    tenants::name,
    tenants::external_id,
    tenants::rate_limit_per_minute,
    tenants::suspended,
    tenants::created_at,
) = (
    tenants::id,
    tenants::name,
    tenants::external_id,
    tenants::rate_limit_per_minute,
    tenants::suspended,
    tenants::created_at,
);

pub(crate) fn find(conn: &mut PgConnection, id: TenantId) -> QueryResult<Tenant> {
    tenants::table.find(id).select(COLUMNS).first(conn)
}

/// `search` is part of a name or external id, or a whole id.
pub(crate) fn list(
    conn: &mut PgConnection,
    search: Option<&str>,
    page: &PageRequest,
) -> QueryResult<Page<Tenant>> {
    let mut query = tenants::table.select(COLUMNS).into_boxed();
    if let Some(search) = search {
        let pattern = contains_pattern(search);
        query = query.filter(
            (tenants::name.ilike(pattern.clone()).or(tenants::external_id.ilike(pattern)))
                .or(tenants::id.eq_any(search.parse::<TenantId>().ok())),
        );
    }
    let rows = newest_first!(query, tenants::created_at, tenants::id, page).load(conn)?;
    Ok(page.page(rows, |row: &Tenant| (row.created_at, row.id)))
}

pub(crate) fn insert(conn: &mut PgConnection, tenant: &Tenant) -> QueryResult<Tenant> {
    diesel::insert_into(tenants::table)
        .values((
            tenants::id.eq(tenant.id),
            tenants::created_at.eq(tenant.created_at),
            editable(tenant),
        ))
        .returning(COLUMNS)
        .get_result(conn)
}

pub(crate) fn all(conn: &mut PgConnection) -> QueryResult<Vec<Tenant>> {
    tenants::table.select(COLUMNS).order((tenants::created_at, tenants::id)).load(conn)
}

/// Creates tenants that have only a name.
pub(crate) fn insert_named(
    conn: &mut PgConnection,
    named: &[(TenantId, Arc<str>)],
) -> QueryResult<()> {
    let rows = named.iter().map(|(id, name)| (tenants::id.eq(id), tenants::name.eq(&**name)));
    diesel::insert_into(tenants::table).values(rows.collect::<Vec<_>>()).execute(conn).map(drop)
}

pub(crate) fn save(conn: &mut PgConnection, tenant: &Tenant) -> QueryResult<()> {
    diesel::update(tenants::table.find(tenant.id)).set(editable(tenant)).execute(conn).map(drop)
}

/// Also deletes the tenant's keys, but not its audit rows.
pub(crate) fn delete(conn: &mut PgConnection, id: TenantId) -> QueryResult<Tenant> {
    diesel::delete(tenants::table.find(id)).returning(COLUMNS).get_result(conn)
}

/// The columns that an admin can change.
#[derive(Insertable, AsChangeset)]
#[diesel(table_name = tenants, treat_none_as_null = true)]
struct Editable<'a> {
    name: &'a str,
    external_id: Option<&'a str>,
    rate_limit_per_minute: Option<i32>,
    suspended: bool,
}

fn editable(tenant: &Tenant) -> Editable<'_> {
    Editable {
        name: &tenant.name,
        external_id: tenant.external_id.as_deref(),
        rate_limit_per_minute: tenant.rate_limit_per_minute,
        suspended: tenant.suspended,
    }
}

/// The ids and names of those of `ids` that exist.
pub(crate) fn names(conn: &mut PgConnection, ids: &[Uuid]) -> QueryResult<Vec<(Uuid, String)>> {
    tenants::table.filter(tenants::id.eq_any(ids)).select((tenants::id, tenants::name)).load(conn)
}
