//! Blocked addresses and ranges. There is one row for each range.

use diesel::{dsl, prelude::*, upsert::excluded};
pub(crate) use doorward_api::Block;
use uuid::Uuid;

use crate::{
    domain::Time,
    store::{Page, PageRequest, newest_first, postgres::schema::blocks},
};

/// Unauthenticated clients cause automatic blocks, so the oldest beyond this many are deleted.
pub(crate) const MAX_AUTOMATIC: usize = 50_000;

/// In the order of the fields of the API type.
const COLUMNS: (
    blocks::id,
    blocks::cidr,
    blocks::reason,
    blocks::automatic,
    blocks::created_at,
    blocks::expires_at,
) = (
    blocks::id,
    blocks::cidr,
    blocks::reason,
    blocks::automatic,
    blocks::created_at,
    blocks::expires_at,
);

pub(crate) fn list(conn: &mut PgConnection, page: &PageRequest) -> QueryResult<Page<Block>> {
    let query = blocks::table.filter(is_in_force()).select(COLUMNS).into_boxed();
    let rows = newest_first!(query, blocks::created_at, blocks::id, page).load(conn)?;
    Ok(page.page(rows, |row: &Block| (row.created_at, row.id)))
}

/// Replaces any block on the same range.
pub(crate) fn replace(conn: &mut PgConnection, block: &Block) -> QueryResult<Block> {
    diesel::insert_into(blocks::table)
        .values(values(block))
        .on_conflict(blocks::cidr)
        .do_update()
        .set(new_values())
        .returning(COLUMNS)
        .get_result(conn)
}

/// Never shortens a block that is already there.
pub(crate) fn add_automatic(conn: &mut PgConnection, new: &[Block]) -> QueryResult<()> {
    let upsert = diesel::insert_into(blocks::table)
        .values(new.iter().map(values).collect::<Vec<_>>())
        .on_conflict(blocks::cidr)
        .do_update();
    let has_ended = blocks::expires_at.le(excluded(blocks::created_at).nullable());
    diesel::query_dsl::methods::FilterDsl::filter(upsert.set(new_values()), has_ended)
        .execute(conn)?;
    diesel::sql_query(format!(
        "DELETE FROM doorward.blocks WHERE id IN (
             SELECT id FROM doorward.blocks WHERE automatic
             ORDER BY created_at DESC OFFSET {MAX_AUTOMATIC})"
    ))
    .execute(conn)
    .map(drop)
}

pub(crate) fn delete(conn: &mut PgConnection, id: Uuid) -> QueryResult<Block> {
    diesel::delete(blocks::table.find(id)).returning(COLUMNS).get_result(conn)
}

pub(crate) fn prune(conn: &mut PgConnection) -> QueryResult<()> {
    let ended = blocks::table.filter(blocks::expires_at.lt(dsl::now));
    // Even a DELETE of nothing would wake every open connection on every node.
    if diesel::select(dsl::exists(ended)).get_result(conn)? {
        diesel::delete(ended).execute(conn)?;
    }
    Ok(())
}

/// In an upsert, gives the existing row the values of the new one.
fn new_values() -> impl AsChangeset<
    Target = blocks::table,
    Changeset: diesel::query_builder::QueryFragment<diesel::pg::Pg>,
> {
    (
        blocks::reason.eq(excluded(blocks::reason)),
        blocks::automatic.eq(excluded(blocks::automatic)),
        blocks::created_at.eq(excluded(blocks::created_at)),
        blocks::expires_at.eq(excluded(blocks::expires_at)),
    )
}

pub(crate) fn count(conn: &mut PgConnection) -> QueryResult<i64> {
    blocks::table.filter(is_in_force()).count().get_result(conn)
}

#[dsl::auto_type(no_type_alias)]
fn is_in_force() -> _ {
    blocks::expires_at.is_null().or(blocks::expires_at.gt(dsl::now))
}

type Values<'a> = (
    dsl::Eq<blocks::id, &'a Uuid>,
    dsl::Eq<blocks::cidr, &'a ipnet::IpNet>,
    dsl::Eq<blocks::reason, &'a Option<String>>,
    dsl::Eq<blocks::automatic, &'a bool>,
    dsl::Eq<blocks::created_at, &'a Time>,
    dsl::Eq<blocks::expires_at, &'a Option<Time>>,
);

fn values(block: &Block) -> Values<'_> {
    (
        blocks::id.eq(&block.id),
        blocks::cidr.eq(&block.cidr),
        blocks::reason.eq(&block.reason),
        blocks::automatic.eq(&block.automatic),
        blocks::created_at.eq(&block.created_at),
        blocks::expires_at.eq(&block.expires_at),
    )
}
