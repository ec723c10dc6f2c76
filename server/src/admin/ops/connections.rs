//! Listing and closing open connections, on any node.

use chrono::{TimeDelta, Utc};
use diesel::PgConnection;
use doorward_api::{ConnectionQuery, OpenConnection, Page, RevocationKind, Saved};
use tokio::time::timeout;

use super::{FLUSH_TIMEOUT, input};
use crate::{
    admin::{Admin, AdminError, AuditDetails, Result},
    domain::ConnectionId,
    store::{
        PageRequest,
        tables::{
            connections::{self, ConnectionFilter},
            revocations::Revocation,
        },
    },
};

impl Admin {
    pub(crate) async fn connections(
        &self,
        query: &ConnectionQuery,
    ) -> Result<Page<OpenConnection>> {
        let filter = filter(query)?;
        let page = input::page(query.limit, query.cursor.as_deref())?;
        self.flush_connections().await;
        self.read(move |conn| Ok(filter.list(conn, &page)?)).await
    }

    pub(crate) async fn connection(&self, id: ConnectionId) -> Result<OpenConnection> {
        let found = self.read(move |conn| find(conn, id)).await?;
        found.ok_or(AdminError::NotFound("connection; it may have closed"))
    }

    pub(crate) async fn count_connections(&self, query: &ConnectionQuery) -> Result<u64> {
        self.count_matching(filter(query)?).await
    }

    /// How many connections a block on `cidr` would close.
    pub(crate) async fn count_connections_from(&self, cidr: &str) -> Result<u64> {
        let within = Some(input::range("cidr", cidr)?);
        self.count_matching(ConnectionFilter { within, ..ConnectionFilter::default() }).await
    }

    /// Stored as a revocation, so that a node which is cut off closes it when it reconnects.
    pub(crate) async fn disconnect(&self, id: ConnectionId) -> Result<Saved<()>> {
        self.change(move |conn| {
            let row = find(conn, id)?.ok_or(AdminError::NotFound("connection"))?.row;
            let revocation = Revocation {
                kind: RevocationKind::Connection,
                provider: String::new(),
                subject: id.to_string(),
                revoked_at: Utc::now(),
                expires_at: Some(Utc::now() + TimeDelta::days(1)),
            };
            revocation.save(conn)?;
            connections::delete_all(conn, &[id])?;
            let details = AuditDetails {
                tenant_id: row.tenant_id,
                key_id: row.key_id,
                provider: Some(row.provider),
                user_id: row.user_id,
                ..AuditDetails::new("admin.connection_closed", format!("{id} on {}", row.path))
            };
            Ok(((), Some(details)))
        })
        .await
    }

    async fn count_matching(&self, filter: ConnectionFilter) -> Result<u64> {
        self.flush_connections().await;
        self.read(move |conn| Ok(filter.count(conn)?.unsigned_abs())).await
    }

    async fn flush_connections(&self) {
        let _ = timeout(FLUSH_TIMEOUT, self.services.connections.flush()).await;
    }
}

fn filter(query: &ConnectionQuery) -> Result<ConnectionFilter> {
    Ok(ConnectionFilter {
        tenant_id: input::id("tenant_id", query.tenant_id.as_deref())?,
        key_id: input::id("key_id", query.key_id.as_deref())?,
        provider: input::filter("provider", query.provider.as_deref())?,
        user_id: input::filter("user_id", query.user_id.as_deref())?,
        ..ConnectionFilter::default()
    })
}

fn find(conn: &mut PgConnection, id: ConnectionId) -> Result<Option<OpenConnection>> {
    let filter = ConnectionFilter { id: Some(id), ..ConnectionFilter::default() };
    Ok(filter.list(conn, &PageRequest { limit: 1, after: None })?.items.pop())
}
