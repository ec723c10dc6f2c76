//! Exporting the audit log, a page at a time, so that its size does not matter.

use bytes::Bytes;
use futures_util::{Stream, StreamExt, stream};
use serde::Deserialize;
use serde_json::Value;
use utoipa::ToSchema;

use super::{Admin, AdminError, Result, audit::AuditQuery};
use crate::{audit::AuditRow, store::PageRequest};

const COLUMNS: [&str; 16] = [
    "id",
    "at",
    "event",
    "code",
    "reason",
    "tenant_id",
    "key_id",
    "user_id",
    "provider",
    "ip",
    "method",
    "path",
    "user_agent",
    "request_id",
    "node",
    "count",
];

#[derive(Clone, Copy, Default, PartialEq, Eq, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Format {
    #[default]
    Csv,
    Jsonl,
}

impl Admin {
    /// Newest first. An error after the first page ends the download without completing it.
    pub(crate) async fn export_audit(&self, query: &AuditQuery) -> Result<actix_web::HttpResponse> {
        let format = query.format.unwrap_or_default();
        self.refresh_audit().await;
        let mut pages = Box::pin(self.pages(query)?.map(move |rows| format.write(&rows?)));
        let first = pages.next().await.transpose()?;

        let (media_type, extension, header) = match format {
            Format::Csv => ("text/csv; charset=utf-8", "csv", Some(COLUMNS.join(",") + "\r\n")),
            Format::Jsonl => ("application/x-ndjson", "jsonl", None),
        };
        let start = header.map(Bytes::from).into_iter().chain(first).map(Ok);
        Ok(actix_web::HttpResponse::Ok()
            .content_type(media_type)
            .insert_header((
                "content-disposition",
                format!("attachment; filename=\"audit.{extension}\""),
            ))
            .streaming(stream::iter(start).chain(pages)))
    }

    fn pages(
        &self,
        query: &AuditQuery,
    ) -> Result<impl Stream<Item = Result<Vec<AuditRow>>> + use<>> {
        let (admin, filter) = (self.clone(), query.filter()?);
        let first = PageRequest { limit: 2000, after: None };
        Ok(stream::try_unfold(Some(first), move |request| {
            let (admin, filter) = (admin.clone(), filter.clone());
            async move {
                let Some(request) = request else { return Ok(None) };
                let limit = request.limit;
                let page =
                    admin.read(move |conn| Ok(AuditRow::list(conn, &filter, &request)?)).await?;
                let after = page.next.and_then(|cursor| cursor.parse().ok());
                Ok(Some((page.items, after.map(|after| PageRequest { limit, after: Some(after) }))))
            }
        }))
    }
}

impl Format {
    fn write(self, rows: &[AuditRow]) -> Result<Bytes> {
        let mut out = Vec::new();
        let written = match self {
            Self::Csv => write_csv(&mut out, rows),
            Self::Jsonl => rows.iter().try_for_each(|row| {
                serde_json::to_writer(&mut out, row)?;
                out.push(b'\n');
                Ok(())
            }),
        };
        written.map(|()| out.into()).map_err(|error| AdminError::Unavailable(error.to_string()))
    }
}

fn write_csv(out: &mut Vec<u8>, rows: &[AuditRow]) -> std::io::Result<()> {
    // Quoting all text keeps a cell whole where a spreadsheet splits at `;` instead.
    let mut builder = csv::WriterBuilder::new();
    let mut csv = builder
        .terminator(csv::Terminator::CRLF)
        .quote_style(csv::QuoteStyle::NonNumeric)
        .from_writer(out);
    for row in rows {
        let row = serde_json::to_value(row)?;
        csv.write_record(COLUMNS.map(|column| cell(&row[column])))?;
    }
    csv.flush()
}

/// Spreadsheets run a cell that starts like a formula, unless an apostrophe comes first.
fn cell(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text)
            if text.trim_start().starts_with(['=', '+', '-', '@'])
                || text.starts_with(['\t', '\r']) =>
        {
            format!("'{text}")
        }
        Value::String(text) => text.clone(),
        other => other.to_string(),
    }
}
