//! Listing and closing open connections, on any node.

use chrono::{TimeDelta, Utc};
use serde::Deserialize;
use utoipa::IntoParams;

use super::input;
use crate::{
    admin::{Admin, AdminError, AuditDetails, FRESHNESS, Result},
    domain::ConnectionId,
    store::{
        Page, PageRequest,
        tables::{
            connections::{ConnectionFilter, ConnectionRow, OpenConnection},
            revocations::{Revocation, RevocationKind},
        },
    },
};

#[derive(Default, Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
pub(crate) struct ConnectionQuery {
    pub tenant_id: Option<String>,
    pub key_id: Option<String>,
    pub provider: Option<String>,
    pub user_id: Option<String>,
    pub limit: Option<u32>,
    pub cursor: Option<String>,
}

impl Admin {
    pub(crate) async fn connections(
        &self,
        query: &ConnectionQuery,
    ) -> Result<Page<OpenConnection>> {
        let filter = ConnectionFilter {
            tenant_id: input::id("tenant_id", query.tenant_id.as_deref())?,
            key_id: input::id("key_id", query.key_id.as_deref())?,
            provider: input::filter("provider", query.provider.as_deref())?,
            user_id: input::filter("user_id", query.user_id.as_deref())?,
            ..ConnectionFilter::default()
        };
        let page = input::page(query.limit, query.cursor.as_deref())?;
        self.refresh_connections().await;
        self.read(move |conn| Ok(filter.list(conn, &page)?)).await
    }

    /// How many an action would close.
    pub(crate) async fn count_connections(&self, filter: ConnectionFilter) -> Result<i64> {
        self.refresh_connections().await;
        self.read(move |conn| Ok(filter.count(conn)?)).await
    }

    /// It travels as a revocation, so that a node which is cut off learns of it when it returns.
    pub(crate) async fn disconnect(&self, id: ConnectionId) -> Result<()> {
        self.change(move |conn| {
            let filter = ConnectionFilter { id: Some(id), ..ConnectionFilter::default() };
            let found = filter.list(conn, &PageRequest { limit: 1, after: None })?.items.pop();
            let row = found.ok_or(AdminError::NotFound("connection"))?.row;
            let revocation = Revocation {
                kind: RevocationKind::Connection,
                provider: String::new(),
                subject: id.to_string(),
                revoked_at: Utc::now(),
                expires_at: Some(Utc::now() + TimeDelta::days(1)),
            };
            revocation.save(conn)?;
            ConnectionRow::delete_all(conn, &[id])?;
            let note = AuditDetails {
                tenant_id: row.tenant_id,
                key_id: row.key_id,
                user: Some((row.provider, row.user_id)),
                ..AuditDetails::new("admin.connection_closed", format!("{id} on {}", row.path))
            };
            Ok(((), Some(note)))
        })
        .await
    }

    async fn refresh_connections(&self) {
        let _ = tokio::time::timeout(FRESHNESS, self.gate.services().connections.flush()).await;
    }
}
