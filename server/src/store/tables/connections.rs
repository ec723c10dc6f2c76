//! The list of open connections across all nodes. Each node writes its own rows.

use diesel::{dsl::IntervalDsl, prelude::*, upsert::excluded};
use ipnet::IpNet;
use serde::{Serialize, Serializer};
use utoipa::ToSchema;
use uuid::Uuid;

use super::nodes::{SILENT_SECONDS, now};
use crate::{
    domain::{ConnectionId, KeyId, TenantId, Time},
    store::{
        Page, PageRequest, newest_first,
        postgres::schema::{connections, nodes},
    },
};

#[derive(Clone, Debug, Queryable, Selectable, Insertable, Serialize, ToSchema)]
#[diesel(table_name = connections, treat_none_as_default_value = false)]
pub(crate) struct ConnectionRow {
    pub id: ConnectionId,
    pub node_id: Uuid,
    /// `websocket` or `event_stream`.
    pub kind: String,
    pub provider: String,
    pub user_id: Option<String>,
    pub email: Option<String>,
    #[schema(value_type = Option<uuid::Uuid>)]
    pub tenant_id: Option<TenantId>,
    #[schema(value_type = Option<uuid::Uuid>)]
    pub key_id: Option<KeyId>,
    /// The pattern of the route that let it in.
    pub route: String,
    pub path: String,
    #[serde(serialize_with = "bare_address")]
    #[schema(value_type = Option<String>)]
    pub ip: Option<IpNet>,
    #[schema(value_type = String, format = DateTime)]
    pub opened_at: Time,
    #[schema(value_type = String, format = DateTime)]
    pub last_seen_at: Time,
}

/// An open WebSocket or event stream.
#[derive(Clone, Debug, Queryable, Serialize, ToSchema)]
pub(crate) struct OpenConnection {
    #[serde(flatten)]
    pub row: ConnectionRow,
    /// The name of the node that holds it.
    pub node: String,
}

#[derive(Clone, Default)]
pub(crate) struct ConnectionFilter {
    pub id: Option<ConnectionId>,
    pub tenant_id: Option<TenantId>,
    pub key_id: Option<KeyId>,
    pub provider: Option<String>,
    pub user_id: Option<String>,
    pub within: Option<IpNet>,
}

type Listed = diesel::dsl::InnerJoin<connections::table, nodes::table>;

impl ConnectionFilter {
    fn query(&self) -> diesel::dsl::IntoBoxed<'_, Listed, diesel::pg::Pg> {
        let mut query = connections::table.inner_join(nodes::table).into_boxed();
        query = query.filter(nodes::seen_at.gt(now() - SILENT_SECONDS.seconds()));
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
        let query = self.query().select((ConnectionRow::as_select(), nodes::name));
        let rows = newest_first!(query, connections::opened_at, connections::id, page);
        let rows = rows.load(conn)?.into_iter().map(|(row, node)| OpenConnection { row, node });
        Ok(page.page(rows.collect(), |it| (it.row.opened_at, it.row.id.0)))
    }
}

impl ConnectionRow {
    pub(crate) fn save_all(conn: &mut PgConnection, rows: &[Self]) -> QueryResult<()> {
        rows.chunks(2000).try_for_each(|rows| {
            diesel::insert_into(connections::table)
                .values(rows)
                .on_conflict(connections::id)
                .do_update()
                .set(connections::last_seen_at.eq(excluded(connections::last_seen_at)))
                .execute(conn)
                .map(drop)
        })
    }

    pub(crate) fn delete_all(conn: &mut PgConnection, ids: &[ConnectionId]) -> QueryResult<()> {
        diesel::delete(connections::table.filter(connections::id.eq_any(ids)))
            .execute(conn)
            .map(drop)
    }

    pub(crate) fn delete_of_node(conn: &mut PgConnection, node: Uuid) -> QueryResult<()> {
        diesel::delete(connections::table.filter(connections::node_id.eq(node)))
            .execute(conn)
            .map(drop)
    }
}

/// Postgres's `inet` always has a prefix length, which says nothing about one caller.
pub(crate) fn bare_address<S: Serializer>(ip: &Option<IpNet>, to: S) -> Result<S::Ok, S::Error> {
    ip.map(|ip| ip.addr()).serialize(to)
}
