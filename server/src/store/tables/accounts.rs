//! Tenants' accounts at OAuth platforms, and the connections that have been started.

use diesel::{dsl, prelude::*};
use serde::Serialize;
use utoipa::ToSchema;
use uuid::Uuid;

use crate::{
    domain::{TenantId, Time},
    store::{
        Page, PageRequest, newest_first,
        postgres::schema::{account_states, accounts},
    },
};

/// A tenant that starts more than this many connections loses its oldest.
const MAX_STATES: i64 = 100;

/// A connected account, without its tokens.
#[derive(Clone, Debug, Queryable, Selectable, Serialize, ToSchema)]
pub(crate) struct Account {
    pub id: Uuid,
    #[schema(value_type = uuid::Uuid)]
    pub tenant_id: TenantId,
    pub platform: String,
    /// What the platform granted.
    pub scopes: Vec<String>,
    /// The platform no longer honours the grant.
    pub needs_reconnect: bool,
    #[schema(value_type = String, format = DateTime)]
    pub created_at: Time,
    #[schema(value_type = String, format = DateTime)]
    pub updated_at: Time,
}

/// What a connection or a refresh writes.
#[derive(Clone, Insertable, AsChangeset)]
#[diesel(table_name = accounts)]
pub(crate) struct AccountWrite {
    pub tenant_id: TenantId,
    pub platform: String,
    pub scopes: Vec<String>,
    pub needs_reconnect: bool,
    pub tokens: Vec<u8>,
    pub updated_at: Time,
}

#[derive(Queryable, Selectable, Insertable)]
pub(crate) struct AccountState {
    pub id: Vec<u8>,
    pub tenant_id: TenantId,
    pub platform: String,
    pub attempt: Vec<u8>,
    pub expires_at: Time,
}

impl Account {
    /// With its encrypted tokens.
    pub(crate) fn find(
        conn: &mut PgConnection,
        tenant: TenantId,
        platform: &str,
    ) -> QueryResult<Option<(Self, Vec<u8>)>> {
        accounts::table
            .filter(accounts::tenant_id.eq(tenant).and(accounts::platform.eq(platform)))
            .select((Self::as_select(), accounts::tokens))
            .first(conn)
            .optional()
    }

    pub(crate) fn list(
        conn: &mut PgConnection,
        tenant: Option<TenantId>,
        platform: Option<&str>,
        page: &PageRequest,
    ) -> QueryResult<Page<Self>> {
        let mut query = accounts::table.select(Self::as_select()).into_boxed();
        if let Some(tenant) = tenant {
            query = query.filter(accounts::tenant_id.eq(tenant));
        }
        if let Some(platform) = platform {
            query = query.filter(accounts::platform.eq(platform));
        }
        let rows = newest_first!(query, accounts::created_at, accounts::id, page).load(conn)?;
        Ok(page.page(rows, |row: &Self| (row.created_at, row.id)))
    }

    pub(crate) fn delete(conn: &mut PgConnection, id: Uuid) -> QueryResult<Self> {
        diesel::delete(accounts::table.find(id)).returning(Self::as_select()).get_result(conn)
    }
}

impl AccountWrite {
    pub(crate) fn upsert(&self, conn: &mut PgConnection) -> QueryResult<Account> {
        diesel::insert_into(accounts::table)
            .values(self)
            .on_conflict((accounts::tenant_id, accounts::platform))
            .do_update()
            .set(self)
            .returning(Account::as_select())
            .get_result(conn)
    }

    /// Does nothing if the account was removed, or its tokens replaced, since they were `read`.
    pub(crate) fn update(&self, conn: &mut PgConnection, id: Uuid, read: &[u8]) -> QueryResult<()> {
        let unchanged = accounts::table.find(id).filter(accounts::tokens.eq(read));
        diesel::update(unchanged).set(self).execute(conn).map(drop)
    }
}

impl AccountState {
    pub(crate) fn insert(&self, conn: &mut PgConnection) -> QueryResult<()> {
        diesel::insert_into(account_states::table).values(self).execute(conn)?;
        let surplus: Vec<Vec<u8>> = account_states::table
            .filter(account_states::tenant_id.eq(self.tenant_id))
            .order(account_states::expires_at.desc())
            .offset(MAX_STATES)
            .select(account_states::id)
            .load(conn)?;
        let surplus = account_states::table.filter(account_states::id.eq_any(surplus));
        diesel::delete(surplus).execute(conn).map(drop)
    }

    /// One statement, so that of two callbacks that race only one gets the row.
    pub(crate) fn take(
        conn: &mut PgConnection,
        id: &[u8],
        platform: &str,
    ) -> QueryResult<Option<Self>> {
        let row = account_states::table
            .find(id)
            .filter(account_states::platform.eq(platform))
            .filter(account_states::expires_at.gt(dsl::now));
        diesel::delete(row).returning(Self::as_select()).get_result(conn).optional()
    }
}

pub(crate) fn prune(conn: &mut PgConnection) -> QueryResult<()> {
    let ended = account_states::table.filter(account_states::expires_at.lt(dsl::now));
    diesel::delete(ended).execute(conn).map(drop)
}
