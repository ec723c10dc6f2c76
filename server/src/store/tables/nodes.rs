//! The running nodes, known by their heartbeats.

use diesel::{
    dsl::{self, IntervalDsl},
    prelude::*,
};
pub(crate) use doorward_api::Node;
use uuid::Uuid;

use crate::store::{postgres::schema::nodes, replica::feed};

/// A node that has missed this many seconds of heartbeats counts as dead.
pub(super) const DEAD_AFTER_SECONDS: i32 = 10;

/// In the order of the fields of the API type.
const COLUMNS: (
    nodes::id,
    nodes::name,
    nodes::version,
    nodes::started_at,
    nodes::audit_backlog,
    nodes::polling,
) = (
    nodes::id,
    nodes::name,
    nodes::version,
    nodes::started_at,
    nodes::audit_backlog,
    nodes::polling,
);

pub(crate) fn list(conn: &mut PgConnection) -> QueryResult<Vec<Node>> {
    nodes::table
        .filter(nodes::seen_at.gt(now() - DEAD_AFTER_SECONDS.seconds()))
        .order((nodes::name, nodes::started_at))
        .select(COLUMNS)
        .load(conn)
}

/// Updates this node's row and deletes those of dead nodes. Returns true if the row is new,
/// in which case none of the node's connections are listed.
pub(crate) fn heartbeat(conn: &mut PgConnection, node: &Node) -> QueryResult<bool> {
    feed::ping(conn)?;
    let values = (
        nodes::name.eq(&node.name),
        nodes::version.eq(&node.version),
        nodes::started_at.eq(&node.started_at),
        nodes::audit_backlog.eq(&node.audit_backlog),
        nodes::polling.eq(&node.polling),
    );
    let row = nodes::table.find(node.id);
    let is_new = diesel::update(row).set((values, nodes::seen_at.eq(now()))).execute(conn)? == 0;
    if is_new {
        diesel::insert_into(nodes::table).values((nodes::id.eq(node.id), values)).execute(conn)?;
    }
    let dead = nodes::table
        .filter(nodes::seen_at.lt(now() - DEAD_AFTER_SECONDS.seconds()))
        .select(nodes::id)
        .for_update()
        .skip_locked()
        .load::<Uuid>(conn)?;
    dead.into_iter().try_for_each(|id| delete(conn, id))?;
    Ok(is_new)
}

/// Also deletes the node's connections.
pub(crate) fn delete(conn: &mut PgConnection, id: Uuid) -> QueryResult<()> {
    diesel::delete(nodes::table.find(id)).execute(conn).map(drop)
}

pub(crate) fn now() -> dsl::AsExprOf<dsl::now, diesel::sql_types::Timestamptz> {
    dsl::now.into_sql::<diesel::sql_types::Timestamptz>()
}
