//! Reading and verifying the audit log.

use serde::Deserialize;
use utoipa::{IntoParams, ToSchema};

use super::{export::Format, input};
use crate::{
    admin::{Admin, AdminError, FRESHNESS, Result},
    audit::{AuditFilter, AuditRow, ChainStatus, Verification},
    config::parse_range,
    store::Page,
};

#[derive(Clone, Default, Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
pub(crate) struct AuditQuery {
    /// One event, or several separated by commas. A final `*` stands for any ending.
    pub event: Option<String>,
    pub code: Option<String>,
    /// Only requests that were refused.
    pub denied: Option<bool>,
    pub tenant_id: Option<String>,
    pub key_id: Option<String>,
    pub user_id: Option<String>,
    pub provider: Option<String>,
    /// An address or a range.
    pub ip: Option<String>,
    pub request_id: Option<String>,
    /// RFC 3339, inclusive.
    pub from: Option<String>,
    /// RFC 3339, exclusive.
    pub to: Option<String>,
    /// Only rows written after the one with this id.
    pub after_id: Option<i64>,
    /// In a list 100 by default, and at most 1,000. An export has no limit unless it is given one.
    pub limit: Option<u32>,
    pub cursor: Option<String>,
    /// Exports only.
    #[param(inline)]
    pub format: Option<Format>,
}

#[derive(Default, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct VerifyRequest {
    /// A head that the log once showed, as `<batch>:<seal>`. The chain must pass through it.
    pub expect: Option<String>,
}

impl Admin {
    pub(crate) async fn audit_filter(&self, query: &AuditQuery) -> Result<AuditFilter> {
        let ip = input::present(query.ip.as_deref()).map(parse_range).transpose();
        Ok(AuditFilter {
            events: self.events(query.event.as_deref()).await?,
            code: input::filter("code", query.code.as_deref())?,
            denied: query.denied.unwrap_or(false),
            tenant_id: input::id("tenant_id", query.tenant_id.as_deref())?,
            key_id: input::id("key_id", query.key_id.as_deref())?,
            user_id: input::filter("user_id", query.user_id.as_deref())?,
            provider: input::filter("provider", query.provider.as_deref())?,
            ip: ip.map_err(|message| AdminError::Invalid { field: Some("ip"), message })?,
            request_id: input::id("request_id", query.request_id.as_deref())?,
            from: input::time("from", query.from.as_deref())?,
            to: input::time("to", query.to.as_deref())?,
            after_id: query.after_id,
        })
    }

    /// The events that a list of names and patterns means. Only an empty list gives none.
    pub(crate) async fn events(&self, list: Option<&str>) -> Result<Vec<String>> {
        let Some(list) = input::filter("event", list)? else { return Ok(Vec::new()) };
        let mut events: Vec<String> = list.split(',').map(|it| it.trim().to_owned()).collect();
        let starts: Vec<_> = list.split(',').filter_map(|it| it.trim().strip_suffix('*')).collect();
        if !starts.is_empty() {
            let all = self.read(|conn| Ok(AuditRow::event_names(conn)?)).await?;
            events
                .extend(all.into_iter().filter(|it| starts.iter().any(|own| it.starts_with(own))));
        }
        Ok(events)
    }

    pub(crate) async fn audit(&self, query: &AuditQuery) -> Result<Page<AuditRow>> {
        if query.format.is_some() {
            return Err(AdminError::invalid("format", "is for /audit/export"));
        }
        let page = input::page(query.limit, query.cursor.as_deref())?;
        self.refresh_audit().await;
        let filter = self.audit_filter(query).await?;
        self.read(move |conn| Ok(AuditRow::list(conn, &filter, &page)?)).await
    }

    pub(crate) async fn audit_row(&self, id: i64) -> Result<AuditRow> {
        self.read(move |conn| AuditRow::find(conn, id).map_err(AdminError::missing("audit row")))
            .await
    }

    pub(crate) async fn chain_status(&self) -> Result<ChainStatus> {
        Ok(self.gate.services().audit.chain_status().await?)
    }

    pub(crate) async fn verify_audit(&self, request: &VerifyRequest) -> Result<Verification> {
        let expected = input::present(request.expect.as_deref()).map(str::parse).transpose();
        let expected = expected
            .map_err(|why| AdminError::invalid("expect", format!("is not a head: {why}")))?;
        self.refresh_audit().await;
        Ok(self.gate.services().audit.verify(expected).await?)
    }

    pub(crate) async fn refresh_audit(&self) {
        let _ = self.gate.services().audit.flush(FRESHNESS).await;
    }
}
