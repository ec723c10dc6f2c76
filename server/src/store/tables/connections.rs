//! The list of open connections across all nodes. Each node writes its own rows.

use diesel::{dsl::IntervalDsl, prelude::*, upsert::excluded};
pub(crate) use doorward_api::ConnectionRow;
use doorward_api::OpenConnection;
use ipnet::IpNet;
use uuid::Uuid;

use super::nodes::{DEAD_AFTER_SECONDS, now};
use crate::{
    domain::{ConnectionId, KeyId, TenantId},
    store::{
        Page, PageRequest, newest_first,
        postgres::schema::{connections, nodes},
    },
};

#[derive(Clone, Default)]
pub(crate) struct ConnectionFilter {
    pub id: Option<ConnectionId>,
    pub tenant_id: Option<TenantId>,
    pub key_id: Option<KeyId>,
    pub provider: Option<String>,
    pub user_id: Option<String>,
    pub within: Option<IpNet>,
}

type Columns = (
    connections::id,
    connections::node_id,
    connections::kind,
    connections::provider,
    connections::user_id,
    connections::email,
    connections::tenant_id,
    connections::key_id,
    connections::route,
    connections::path,
    connections::ip,
    connections::opened_at,
    connections::last_seen_at,
);

/// In the order of the fields of the API type.
const COLUMNS: Columns = (
    connections::id,
    connections::node_id,
    connections::kind,
    connections::provider,
    connections::user_id,
    connections::email,
    connections::tenant_id,
    connections::key_id,
    connections::route,
    connections::path,
    connections::ip,
    connections::opened_at,
    connections::last_seen_at,
);

type Listed = diesel::dsl::InnerJoin<connections::table, nodes::table>;

impl ConnectionFilter {
    fn query(&self) -> diesel::dsl::IntoBoxed<'_, Listed, diesel::pg::Pg> {
        let mut query = connections::table.inner_join(nodes::table).into_boxed();
        query = query.filter(nodes::seen_at.gt(now() - DEAD_AFTER_SECONDS.seconds()));
        if let Some(id) = self.id {
            query = query.filter(connections::id.eq(id));
        }
        if let Some(id) = self.tenant_id {
            query = query.filter(connections::tenant_id.eq(id));
        }
        if let Some(id) = self.key_id {
            query = query.filter(connections::key_id.eq(id));
        }
        if let Some(provider) = &self.provider {
            query = query.filter(connections::provider.eq(provider));
        }
        if let Some(user_id) = &self.user_id {
            query = query.filter(connections::user_id.eq(user_id));
        }
        if let Some(range) = self.within {
            query = query.filter(connections::ip.is_contained_by_or_eq(range));
        }
        query
    }

    pub(crate) fn count(&self, conn: &mut PgConnection) -> QueryResult<i64> {
        self.query().count().get_result(conn)
    }

    pub(crate) fn list(
        &self,
        conn: &mut PgConnection,
        page: &PageRequest,
    ) -> QueryResult<Page<OpenConnection>> {
        let query = self.query().select((COLUMNS, nodes::name));
        let rows = newest_first!(query, connections::opened_at, connections::id, page);
        let rows = rows.load(conn)?.into_iter().map(|(row, node)| OpenConnection { row, node });
        Ok(page.page(rows.collect(), |it| (it.row.opened_at, it.row.id)))
    }
}

pub(crate) fn save_all(conn: &mut PgConnection, rows: &[ConnectionRow]) -> QueryResult<()> {
    rows.chunks(2000).try_for_each(|rows| {
        let values = rows.iter().map(|row| {
            (
                connections::id.eq(&row.id),
                connections::node_id.eq(&row.node_id),
                connections::kind.eq(&row.kind),
                connections::provider.eq(&row.provider),
                connections::user_id.eq(&row.user_id),
                connections::email.eq(&row.email),
                connections::tenant_id.eq(&row.tenant_id),
                connections::key_id.eq(&row.key_id),
                connections::route.eq(&row.route),
                connections::path.eq(&row.path),
                connections::ip.eq(&row.ip),
                connections::opened_at.eq(&row.opened_at),
                connections::last_seen_at.eq(&row.last_seen_at),
            )
        });
        diesel::insert_into(connections::table)
            .values(values.collect::<Vec<_>>())
            .on_conflict(connections::id)
            .do_update()
            .set((
                connections::kind.eq(excluded(connections::kind)),
                connections::last_seen_at.eq(excluded(connections::last_seen_at)),
            ))
            .execute(conn)
            .map(drop)
    })
}

pub(crate) fn delete_all(conn: &mut PgConnection, ids: &[ConnectionId]) -> QueryResult<()> {
    diesel::delete(connections::table.filter(connections::id.eq_any(ids))).execute(conn).map(drop)
}

pub(crate) fn delete_of_node(conn: &mut PgConnection, node: Uuid) -> QueryResult<()> {
    diesel::delete(connections::table.filter(connections::node_id.eq(node))).execute(conn).map(drop)
}
