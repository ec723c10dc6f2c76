//! Blocked addresses and ranges. There is one row for each range.

use diesel::{dsl, prelude::*, upsert::excluded};
use ipnet::IpNet;
use serde::Serialize;
use utoipa::ToSchema;
use uuid::Uuid;

use crate::{
    domain::Time,
    store::{Page, PageRequest, newest_first, postgres::schema::blocks},
};

/// Strangers cause automatic blocks, so their number is bounded: past it, the oldest go.
pub(crate) const MAX_AUTOMATIC: usize = 50_000;

#[derive(Clone, Debug, PartialEq, Queryable, Selectable, Insertable, Serialize, ToSchema)]
#[diesel(treat_none_as_default_value = false)]
pub(crate) struct Block {
    pub id: Uuid,
    #[schema(value_type = String, example = "203.0.113.0/24")]
    pub cidr: IpNet,
    pub reason: Option<String>,
    /// Caused by guessing, rather than made by an admin.
    pub automatic: bool,
    #[schema(value_type = String, format = DateTime)]
    pub created_at: Time,
    /// Null lasts until it is lifted.
    #[schema(value_type = Option<String>, format = DateTime)]
    pub expires_at: Option<Time>,
}

impl Block {
    pub(crate) fn list(conn: &mut PgConnection, page: &PageRequest) -> QueryResult<Page<Self>> {
        let current = blocks::expires_at.is_null().or(blocks::expires_at.gt(dsl::now));
        let query = blocks::table.filter(current).select(Self::as_select()).into_boxed();
        let rows = newest_first!(query, blocks::created_at, blocks::id, page).load(conn)?;
        Ok(page.page(rows, |row: &Self| (row.created_at, row.id)))
    }

    /// Takes the place of any block on the same range.
    pub(crate) fn replace(&self, conn: &mut PgConnection) -> QueryResult<Self> {
        diesel::insert_into(blocks::table)
            .values(self)
            .on_conflict(blocks::cidr)
            .do_update()
            .set(proposed())
            .returning(Self::as_select())
            .get_result(conn)
    }

    /// Never shortens a block that is already there.
    pub(crate) fn add_automatic(conn: &mut PgConnection, new: &[Self]) -> QueryResult<()> {
        let upsert =
            diesel::insert_into(blocks::table).values(new).on_conflict(blocks::cidr).do_update();
        let has_ended = blocks::expires_at.le(excluded(blocks::created_at).nullable());
        diesel::query_dsl::methods::FilterDsl::filter(upsert.set(proposed()), has_ended)
            .execute(conn)?;
        diesel::sql_query(format!(
            "DELETE FROM doorward.blocks WHERE id IN (
                 SELECT id FROM doorward.blocks WHERE automatic
                 ORDER BY created_at DESC OFFSET {MAX_AUTOMATIC})"
        ))
        .execute(conn)
        .map(drop)
    }

    pub(crate) fn delete(conn: &mut PgConnection, id: Uuid) -> QueryResult<Self> {
        diesel::delete(blocks::table.find(id)).returning(Self::as_select()).get_result(conn)
    }
}

pub(crate) fn prune(conn: &mut PgConnection) -> QueryResult<()> {
    let ended = blocks::table.filter(blocks::expires_at.lt(dsl::now));
    // Even a DELETE of nothing would wake every open connection on every node.
    if diesel::select(dsl::exists(ended)).get_result(conn)? {
        diesel::delete(ended).execute(conn)?;
    }
    Ok(())
}

fn proposed() -> impl AsChangeset<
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
