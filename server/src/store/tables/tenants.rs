//! Tenants: the customers who hold API keys.

use std::sync::Arc;

use diesel::prelude::*;
use serde::Serialize;
use utoipa::ToSchema;

use crate::{
    domain::{TenantId, Time},
    store::{Page, PageRequest, contains_pattern, newest_first, postgres::schema::tenants},
};

#[derive(Clone, Debug, Queryable, Selectable, Insertable, AsChangeset, Serialize, ToSchema)]
#[diesel(treat_none_as_null = true)]
pub(crate) struct Tenant {
    #[schema(value_type = uuid::Uuid)]
    pub id: TenantId,
    pub name: String,
    /// What a token's tenant claim is matched to.
    pub external_id: Option<String>,
    /// Null uses the configured default; 0 is unlimited.
    pub rate_limit_per_minute: Option<i32>,
    pub suspended: bool,
    #[schema(value_type = String, format = DateTime)]
    pub created_at: Time,
}

impl Tenant {
    pub(crate) fn find(conn: &mut PgConnection, id: TenantId) -> QueryResult<Self> {
        tenants::table.find(id).select(Self::as_select()).first(conn)
    }

    /// `search` is part of a name or external id, or a whole id.
    pub(crate) fn list(
        conn: &mut PgConnection,
        search: Option<&str>,
        page: &PageRequest,
    ) -> QueryResult<Page<Self>> {
        let mut query = tenants::table.select(Self::as_select()).into_boxed();
        if let Some(search) = search {
            let pattern = contains_pattern(search);
            query = query.filter(
                (tenants::name.ilike(pattern.clone()).or(tenants::external_id.ilike(pattern)))
                    .or(tenants::id.eq_any(search.parse::<TenantId>().ok())),
            );
        }
        let rows = newest_first!(query, tenants::created_at, tenants::id, page).load(conn)?;
        Ok(page.page(rows, |row: &Self| (row.created_at, row.id.0)))
    }

    pub(crate) fn insert(&self, conn: &mut PgConnection) -> QueryResult<Self> {
        diesel::insert_into(tenants::table)
            .values(self)
            .returning(Self::as_select())
            .get_result(conn)
    }

    pub(crate) fn all(conn: &mut PgConnection) -> QueryResult<Vec<Self>> {
        tenants::table
            .select(Self::as_select())
            .order((tenants::created_at, tenants::id))
            .load(conn)
    }

    /// Tenants that have nothing but a name yet.
    pub(crate) fn insert_named(
        conn: &mut PgConnection,
        named: &[(TenantId, Arc<str>)],
    ) -> QueryResult<()> {
        let rows = named.iter().map(|(id, name)| (tenants::id.eq(id), tenants::name.eq(&**name)));
        diesel::insert_into(tenants::table).values(rows.collect::<Vec<_>>()).execute(conn).map(drop)
    }

    pub(crate) fn save(&self, conn: &mut PgConnection) -> QueryResult<()> {
        diesel::update(tenants::table.find(self.id)).set(self).execute(conn).map(drop)
    }

    /// Its keys go with it. Its audit rows stay.
    pub(crate) fn delete(conn: &mut PgConnection, id: TenantId) -> QueryResult<Self> {
        diesel::delete(tenants::table.find(id)).returning(Self::as_select()).get_result(conn)
    }
}
