//! Reading and verifying the audit log.

use doorward_api::{AuditQuery, AuditRow, ChainStatus, Page, Verification, VerifyRequest};

use super::{FLUSH_TIMEOUT, input};
use crate::{
    admin::{Admin, AdminError, Result},
    audit::{
        query::{self, AuditFilter},
        search,
    },
    domain::Time,
};

impl Admin {
    pub(super) async fn audit_filter(&self, query: &AuditQuery) -> Result<AuditFilter> {
        let ip = input::present(query.ip.as_deref()).map(|ip| input::range("ip", ip)).transpose();
        Ok(AuditFilter {
            events: self.events(query.event.as_deref()).await?,
            code: input::filter("code", query.code.as_deref())?,
            denied: query.denied.unwrap_or(false),
            tenant_id: input::id("tenant_id", query.tenant_id.as_deref())?,
            key_id: input::id("key_id", query.key_id.as_deref())?,
            user_id: input::filter("user_id", query.user_id.as_deref())?,
            provider: input::filter("provider", query.provider.as_deref())?,
            ip: ip?,
            request_id: input::id("request_id", query.request_id.as_deref())?,
            from: input::time("from", query.from.as_deref())?,
            to: input::time("to", query.to.as_deref())?,
            after_id: query.after_id,
        })
    }

    /// Expands a list of event names and patterns. The result is empty only if the list is.
    pub(crate) async fn events(&self, list: Option<&str>) -> Result<Vec<String>> {
        let Some(list) = input::filter("event", list)? else { return Ok(Vec::new()) };
        let mut events: Vec<String> = list.split(',').map(|it| it.trim().to_owned()).collect();
        let prefixes: Vec<_> =
            list.split(',').filter_map(|it| it.trim().strip_suffix('*')).collect();
        if !prefixes.is_empty() {
            // A pattern must also match events whose first rows this node has yet to write.
            self.flush_audit().await;
            let all = self.read(|conn| Ok(query::event_names(conn)?)).await?;
            events.extend(
                all.into_iter().filter(|it| prefixes.iter().any(|prefix| it.starts_with(prefix))),
            );
        }
        Ok(events)
    }

    pub(crate) async fn audit(&self, query: &AuditQuery) -> Result<Page<AuditRow>> {
        if query.format.is_some() {
            return Err(AdminError::invalid("format", "is for /audit/export"));
        }
        let page = input::page(query.limit, query.cursor.as_deref())?;
        self.flush_audit().await;
        let filter = self.audit_filter(query).await?;
        self.read(move |conn| Ok(query::list(conn, &filter, &page)?)).await
    }

    /// Like [`audit`](Self::audit), but a slow search stops before its page is full. It then also
    /// returns the time that it searched back to.
    pub(crate) async fn search_audit(
        &self,
        query: &AuditQuery,
    ) -> Result<(Page<AuditRow>, Option<Time>)> {
        self.flush_audit().await;
        let filter = self.audit_filter(query).await?;
        let page = input::page(query.limit, query.cursor.as_deref())?;
        self.read(move |conn| Ok(search::page(conn, filter, &page)?)).await
    }

    pub(crate) async fn audit_row(&self, id: i64) -> Result<AuditRow> {
        self.read(move |conn| query::find(conn, id).map_err(AdminError::missing("audit row"))).await
    }

    pub(crate) async fn chain_status(&self) -> Result<ChainStatus> {
        Ok(self.services.audit.chain_status().await?)
    }

    pub(crate) async fn verify_audit(&self, request: &VerifyRequest) -> Result<Verification> {
        let expected = input::present(request.expect.as_deref()).map(str::parse).transpose();
        let expected = expected
            .map_err(|why| AdminError::invalid("expect", format!("is not a head: {why}")))?;
        self.flush_audit().await;
        Ok(self.services.audit.verify(expected).await?)
    }

    /// Writes this node's pending rows, if that can be done quickly.
    pub(super) async fn flush_audit(&self) {
        let _ = self.services.audit.flush(FLUSH_TIMEOUT).await;
    }
}
