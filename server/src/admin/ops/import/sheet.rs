//! Parsing a file into validated rows. Keys are hashed here, so no other code sees them.

use std::{
    collections::{HashMap, HashSet},
    sync::Arc,
};

use chrono::Utc;
use csv::StringRecord;
use doorward_api::{ImportReport, KeyRequest, SampleRow};

use super::{
    cells, dates,
    header::{self, Column, Header},
};
use crate::{
    admin::{AdminError, Result, ops::keys},
    config::decode_text,
    domain::{Digest, KeyHash},
    store::tables::keys::KeySpec,
};

const MAX_ROWS: usize = 2_000_000;
const MAX_ROW_LEN: usize = 64 << 10;
const SAMPLE_ROWS: usize = 10;

type Hasher<'a> = &'a dyn Fn(&Digest) -> KeyHash;

#[derive(Default)]
pub(super) struct Sheet {
    pub rows: Vec<Row>,
    /// Each distinct tenant cell, with the line where it first appears.
    pub tenants: HashMap<Arc<str>, u64>,
    /// Each distinct list of scopes, stored once because most keys share a few.
    scope_lists: HashSet<Arc<[String]>>,
}

pub(super) struct Row {
    pub line: u64,
    pub tenant: Arc<str>,
    pub prefix: String,
    pub hash: KeyHash,
    pub spec: KeySpec,
}

impl Sheet {
    /// If the sheet has no rows, the report has at least one problem.
    pub(super) fn read(file: &[u8], hash: Hasher<'_>) -> Result<(Self, ImportReport)> {
        let (mut sheet, mut report) = (Self::default(), ImportReport::default());
        match decode_text(file) {
            Err(fault) => {
                report.add_problem(
                    fault.line,
                    format!("it {}: save the file as CSV in UTF-8", fault.why),
                );
            }
            Ok(text) => match Header::find(&text) {
                Err(problem) => report.add_problem(problem.line, problem.message),
                Ok(header) => sheet.read_rows(&text, header, hash, &mut report)?,
            },
        }
        sheet.summarize(&mut report);
        Ok((sheet, report))
    }

    fn read_rows(
        &mut self,
        text: &str,
        header: Header,
        hash: Hasher<'_>,
        report: &mut ImportReport,
    ) -> Result<()> {
        let text = text.get(header.offset..).unwrap_or_default();
        let (mut reader, mut record) =
            (header::reader(text, header.delimiter), StringRecord::new());
        let (mut first_lines, mut count) = (HashMap::new(), 0);
        let (mut next_line, mut start) = (header.line, 0);
        while reader.read_record(&mut record).map_err(AdminError::malformed)? {
            // Count lines here: the reader would number a row by the first empty line above it.
            let end = reader.position().byte() as usize;
            let raw = text.get(std::mem::replace(&mut start, end)..end).unwrap_or_default();
            let line = next_line + raw.bytes().take_while(|byte| *byte == b'\n').count() as u64;
            next_line += raw.matches('\n').count() as u64;

            if record.iter().all(|it| cells::tidy(it).is_empty()) || header.is_repeated_by(&record)
            {
                continue;
            }
            count += 1;
            if count > MAX_ROWS {
                let message = format!("the file has more than {MAX_ROWS} rows: split it");
                return Err(AdminError::TooLarge(message));
            }
            let row = check_shape(raw.trim_matches('\n'), &record, &header)
                .and_then(|()| self.row(line, &record, &header, hash));
            match row.map(|row| (*first_lines.entry(row.hash).or_insert(line), row)) {
                Ok((first, row)) if first == line => self.rows.push(row),
                Ok((first, _)) => {
                    report.add_problem(line, format!("it repeats the key of line {first}"))
                }
                Err(why) => report.add_problem(line, why),
            }
        }
        if count == 0 {
            report.add_problem(header.line, "there are no rows under the header");
        }
        report.ignored_columns = header.ignored;
        Ok(())
    }

    fn row(
        &mut self,
        line: u64,
        record: &StringRecord,
        header: &Header,
        hash: Hasher<'_>,
    ) -> Result<Row, String> {
        let cell = |column| header.cell(record, column);
        let tenant = cells::tenant(cell(Column::Tenant))?;
        let (digest, prefix) = cells::credential(cell(Column::Key), cell(Column::Sha256))?;
        let expires_at =
            dates::expiry(cell(Column::ExpiresAt)).map_err(|why| format!("expires_at {why}"))?;
        let request = KeyRequest {
            name: cells::text("name", cell(Column::Name))?,
            scopes: Some(cells::scopes(cell(Column::Scopes))?),
            expires_at: expires_at.map(|time| time.to_rfc3339()),
        };
        let mut spec = keys::validate(&request).map_err(|error| error.to_string())?;

        let known = self.tenants.get_key_value(tenant.as_str()).map(|(known, _)| known.clone());
        let tenant = known.unwrap_or_else(|| tenant.into());
        self.tenants.entry(tenant.clone()).or_insert(line);
        match self.scope_lists.get(&spec.scopes) {
            Some(shared) => spec.scopes = shared.clone(),
            None => _ = self.scope_lists.insert(spec.scopes.clone()),
        }
        Ok(Row { line, tenant, prefix, hash: hash(&digest), spec })
    }

    fn summarize(&self, report: &mut ImportReport) {
        let now = Utc::now();
        let expired =
            self.rows.iter().filter(|row| row.spec.expires_at.is_some_and(|end| end <= now));
        (report.keys, report.expired_keys) = (self.rows.len() as u64, expired.count() as u64);
        report.sample.extend(self.rows.iter().take(SAMPLE_ROWS).map(|row| SampleRow {
            line: row.line,
            tenant: row.tenant.to_string(),
            name: row.spec.name.clone(),
            prefix: row.prefix.clone(),
            scopes: row.spec.scopes.to_vec(),
            expires_at: row.spec.expires_at,
        }));
    }
}

fn check_shape(raw: &str, record: &StringRecord, header: &Header) -> Result<(), String> {
    // An open quote swallows the rows below it, even in a column that is otherwise ignored.
    if raw.contains('\n') && raw.matches('"').count() % 2 == 1 {
        return Err("a quote is opened and never closed".into());
    }
    let is_row = |line: &str| line.split(char::from(header.delimiter)).count() >= header.width;
    if record.iter().any(|cell| cell.lines().skip(1).any(is_row)) {
        return Err("a quoted cell runs on through what looks like further rows".into());
    }
    if Header::is_another(record) {
        return Err("it is a header with other columns: import each file by itself".into());
    }
    if raw.len() > MAX_ROW_LEN {
        return Err(format!("the row is over {} KiB", MAX_ROW_LEN >> 10));
    }
    if record.iter().skip(header.width).any(|cell| !cells::tidy(cell).is_empty()) {
        let delimiter = char::from(header.delimiter);
        return Err(format!(
            "it has more cells than the header: put quotes around a cell that holds {delimiter:?}"
        ));
    }
    Ok(())
}
