//! Tenants' accounts at OAuth platforms, and the attempts to connect one that are in progress.

use diesel::{dsl, prelude::*};
pub(crate) use doorward_api::Account;
use uuid::Uuid;

use crate::{
    domain::{TenantId, Time},
    store::{
        Page, PageRequest, newest_first,
        postgres::schema::{account_states, accounts},
    },
};

/// A tenant's oldest attempts are deleted when it has more than this many.
const MAX_STATES: i64 = 100;

/// The columns that are written when an account is connected or its tokens are refreshed.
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

/// In the order of the fields of the API type.
const COLUMNS: (
    accounts::id,
    accounts::tenant_id,
    accounts::platform,
    accounts::scopes,
    accounts::needs_reconnect,
    accounts::created_at,
    accounts::updated_at,
) = (
    accounts::id,
    accounts::tenant_id,
    accounts::platform,
    accounts::scopes,
    accounts::needs_reconnect,
    accounts::created_at,
    accounts::updated_at,
);

/// Returns the account and its encrypted tokens.
pub(crate) fn find(
    conn: &mut PgConnection,
    tenant: TenantId,
    platform: &str,
) -> QueryResult<Option<(Account, Vec<u8>)>> {
    accounts::table
        .filter(accounts::tenant_id.eq(tenant).and(accounts::platform.eq(platform)))
        .select((COLUMNS, accounts::tokens))
        .first(conn)
        .optional()
}

pub(crate) fn list(
    conn: &mut PgConnection,
    tenant: Option<TenantId>,
    platform: Option<&str>,
    page: &PageRequest,
) -> QueryResult<Page<Account>> {
    let mut query = accounts::table.select(COLUMNS).into_boxed();
    if let Some(tenant) = tenant {
        query = query.filter(accounts::tenant_id.eq(tenant));
    }
    if let Some(platform) = platform {
        query = query.filter(accounts::platform.eq(platform));
    }
    let rows = newest_first!(query, accounts::created_at, accounts::id, page).load(conn)?;
    Ok(page.page(rows, |row: &Account| (row.created_at, row.id)))
}

pub(crate) fn delete(conn: &mut PgConnection, id: Uuid) -> QueryResult<Account> {
    diesel::delete(accounts::table.find(id)).returning(COLUMNS).get_result(conn)
}

impl AccountWrite {
    pub(crate) fn upsert(&self, conn: &mut PgConnection) -> QueryResult<Account> {
        diesel::insert_into(accounts::table)
            .values(self)
            .on_conflict((accounts::tenant_id, accounts::platform))
            .do_update()
            .set(self)
            .returning(COLUMNS)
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

    /// Deletes and returns the row in one statement, so that two racing callbacks cannot both get it.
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
