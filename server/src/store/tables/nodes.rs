//! The running nodes, known by their heartbeats.

use diesel::{
    dsl::{self, IntervalDsl},
    prelude::*,
};
use serde::Serialize;
use utoipa::ToSchema;
use uuid::Uuid;

use crate::{
    domain::Time,
    store::{postgres::schema::nodes, replica::feed},
};

/// A node that has missed this many seconds of heartbeats is taken for dead.
pub(super) const SILENT_SECONDS: i32 = 10;

#[derive(Clone, Debug, Queryable, Selectable, Insertable, AsChangeset, Serialize, ToSchema)]
pub(crate) struct Node {
    /// New at each start.
    pub id: Uuid,
    pub name: String,
    pub version: String,
    #[schema(value_type = String, format = DateTime)]
    pub started_at: Time,
    /// Audit rows that the node has yet to write to Postgres.
    pub audit_backlog: i64,
    /// The node gets no notifications, and polls for changes instead.
    pub polling: bool,
}

impl Node {
    pub(crate) fn list(conn: &mut PgConnection) -> QueryResult<Vec<Self>> {
        nodes::table
            .filter(nodes::seen_at.gt(now() - SILENT_SECONDS.seconds()))
            .order((nodes::name, nodes::started_at))
            .select(Self::as_select())
            .load(conn)
    }

    /// True if the row is new, in which case none of the node's connections are listed.
    pub(crate) fn beat(&self, conn: &mut PgConnection) -> QueryResult<bool> {
        feed::ping(conn)?;
        let row = nodes::table.find(self.id);
        let is_new = diesel::update(row).set((self, nodes::seen_at.eq(now()))).execute(conn)? == 0;
        if is_new {
            diesel::insert_into(nodes::table).values(self).execute(conn)?;
        }
        let dead = nodes::table
            .filter(nodes::seen_at.lt(now() - SILENT_SECONDS.seconds()))
            .select(nodes::id)
            .for_update()
            .skip_locked()
            .load::<Uuid>(conn)?;
        dead.into_iter().try_for_each(|id| Self::delete(conn, id))?;
        Ok(is_new)
    }

    /// Its connections go with it.
    pub(crate) fn delete(conn: &mut PgConnection, id: Uuid) -> QueryResult<()> {
        diesel::delete(nodes::table.find(id)).execute(conn).map(drop)
    }
}

pub(crate) fn now() -> dsl::AsExprOf<dsl::now, diesel::sql_types::Timestamptz> {
    dsl::now.into_sql::<diesel::sql_types::Timestamptz>()
}
