//! The audit log, and explanations of decisions.

use actix_web::HttpResponse;
use doorward_api::{AuditQuery, AuditRow, ChainStatus, ExplainRequest, Explanation, ExportFormat};
use doorward_app::{
    Outcome, Problem, async_trait, backend,
    model::{AuditPage, AuditSearch},
};

use super::{Dashboard, LIMIT, filter};
use crate::admin::{dashboard::problem::id, ops::export::CsvStart};

const SUCCESSES: [&str; 3] = ["api_key.auth_success", "jwt.auth_success", "session.auth_success"];

#[async_trait(?Send)]
impl backend::Audit for Dashboard {
    async fn audit(&self, search: &AuditSearch) -> Outcome<AuditPage> {
        let query = self.audit_query(search).await?;
        let query = AuditQuery { limit: LIMIT, cursor: filter(&search.cursor), ..query };
        let (rows, searched_to) = self.admin.search_audit(&query).await?;
        Ok(AuditPage { rows, searched_to })
    }

    async fn audit_row(&self, row: &str) -> Outcome<AuditRow> {
        Ok(self.admin.audit_row(id("audit row", row)?).await?)
    }

    async fn export_audit(
        &self,
        search: &AuditSearch,
        format: ExportFormat,
    ) -> Outcome<HttpResponse> {
        let query = AuditQuery { format: Some(format), ..self.audit_query(search).await? };
        Ok(self.admin.export_audit(&query, CsvStart::ByteOrderMark).await?)
    }

    async fn chain_status(&self) -> Outcome<ChainStatus> {
        Ok(self.admin.chain_status().await?)
    }
}

#[async_trait(?Send)]
impl backend::Explain for Dashboard {
    async fn explain(&self, request: &ExplainRequest) -> Outcome<Explanation> {
        Ok(self.admin.explain(request).await?)
    }

    async fn explain_past(&self, request_id: &str) -> Outcome<(AuditRow, Explanation)> {
        self.admin.explain_past(request_id).await.map_err(|error| match error.into() {
            Problem::NotFound(message) => Problem::field("request_id", message),
            other => other,
        })
    }
}

impl Dashboard {
    /// The API has no filter for allowed requests, so that outcome becomes a list of events.
    async fn audit_query(&self, search: &AuditSearch) -> Outcome<AuditQuery> {
        let (event, denied) = match search.outcome.as_str() {
            "" => (search.event.clone(), false),
            "allowed" => (self.successes_among(&search.event).await?, false),
            "denied" => (search.event.clone(), true),
            _ => return Err(Problem::field("outcome", "Choose allowed or denied.")),
        };
        Ok(AuditQuery {
            event: Some(event),
            denied: Some(denied),
            code: filter(&search.code),
            tenant_id: filter(&search.tenant_id),
            key_id: filter(&search.key_id),
            user_id: filter(&search.user_id),
            provider: filter(&search.provider),
            ip: filter(&search.ip),
            request_id: filter(&search.request_id),
            from: search.since()?.map(|time| time.to_rfc3339()),
            to: search.until()?.map(|time| time.to_rfc3339()),
            ..AuditQuery::default()
        })
    }

    /// Narrows an event filter to the events of allowed requests.
    async fn successes_among(&self, event_filter: &str) -> Outcome<String> {
        let wanted = self.admin.events(Some(event_filter)).await?;
        let is_wanted = |event: &&str| wanted.is_empty() || wanted.iter().any(|it| it == event);
        let successes: Vec<_> = SUCCESSES.into_iter().filter(is_wanted).collect();
        // An empty filter would match every event, whereas no event is named `none`.
        Ok(if successes.is_empty() { "none".to_owned() } else { successes.join(",") })
    }
}
