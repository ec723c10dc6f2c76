//! Exporting the audit log, a page at a time, so that memory use does not grow with its size.

use bytes::Bytes;
use doorward_api::{AuditQuery, AuditRow, ExportFormat};
use futures_util::{Stream, StreamExt, stream};
use serde_json::Value;

use super::input;
use crate::{
    admin::{Admin, AdminError, Result},
    audit::query,
    store::PageRequest,
};

const PAGE: u16 = 2000;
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

/// What comes before the first heading of a CSV file.
#[derive(Clone, Copy)]
pub(crate) enum CsvStart {
    /// Nothing, for programs.
    Plain,
    /// Without this mark, Excel does not read the file as UTF-8.
    #[cfg(feature = "dashboard")]
    ByteOrderMark,
}

impl Admin {
    /// Newest first. An error after the first page aborts the download.
    pub(crate) async fn export_audit(
        &self,
        query: &AuditQuery,
        csv_start: CsvStart,
    ) -> Result<actix_web::HttpResponse> {
        let format = query.format.unwrap_or_default();
        self.flush_audit().await;
        let mut pages = Box::pin(self.pages(query).await?.map(move |rows| encode(format, &rows?)));
        let first = pages.next().await.transpose()?;

        let (media_type, extension, header) = match format {
            ExportFormat::Csv => {
                let mark = match csv_start {
                    CsvStart::Plain => "",
                    #[cfg(feature = "dashboard")]
                    CsvStart::ByteOrderMark => "\u{feff}",
                };
                ("text/csv; charset=utf-8", "csv", Some(format!("{mark}{}\r\n", COLUMNS.join(","))))
            }
            ExportFormat::Jsonl => ("application/x-ndjson", "jsonl", None),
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

    async fn pages(
        &self,
        query: &AuditQuery,
    ) -> Result<impl Stream<Item = Result<Vec<AuditRow>>> + use<>> {
        let (admin, filter) = (self.clone(), self.audit_filter(query).await?);
        let first = input::page(None, query.cursor.as_deref())?.after;
        let wanted = query.limit.map_or(u64::MAX, u64::from);
        if wanted == 0 {
            return Err(AdminError::invalid("limit", "must be more than 0"));
        }
        Ok(stream::try_unfold((first, wanted), move |(after, left)| {
            let (admin, filter) = (admin.clone(), filter.clone());
            async move {
                let limit = u16::try_from(left).map_or(PAGE, |left| left.min(PAGE));
                if limit == 0 {
                    return Ok(None);
                }
                let request = PageRequest { limit, after };
                let page =
                    admin.read(move |conn| Ok(query::list(conn, &filter, &request)?)).await?;
                let next = page.next.and_then(|cursor| cursor.parse().ok());
                let left = if next.is_some() { left - u64::from(limit) } else { 0 };
                Ok(Some((page.items, (next, left))))
            }
        }))
    }
}

fn encode(format: ExportFormat, rows: &[AuditRow]) -> Result<Bytes> {
    let mut out = Vec::new();
    let written = match format {
        ExportFormat::Csv => write_csv(&mut out, rows),
        ExportFormat::Jsonl => rows.iter().try_for_each(|row| {
            serde_json::to_writer(&mut out, row)?;
            out.push(b'\n');
            Ok(())
        }),
    };
    written.map(|()| out.into()).map_err(|error| AdminError::Unavailable(error.to_string()))
}

fn write_csv(out: &mut Vec<u8>, rows: &[AuditRow]) -> std::io::Result<()> {
    // Quote all text, or a spreadsheet that splits at `;` would split a cell that holds one.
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
