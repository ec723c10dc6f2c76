//! Checking every row against the chain, and saying where it differs.

use std::str::FromStr;

use aws_lc_rs::hmac;
use diesel::{connection::SimpleConnection, dsl, prelude::*, sql_types::Timestamptz};
use doorward_api::{Finding, Verification};

use super::chain::{Batch, ChainEnds};
use crate::{
    audit::{AuditRow, entry::Framed, query},
    store::postgres::schema::audit_batches,
};

const MAX_FINDINGS: usize = 100;
const BATCHES_PER_PAGE: i64 = 50;

/// An earlier head of the chain, written as `<batch>:<seal>`. The chain must still contain it.
#[derive(Clone)]
pub(crate) struct Expected {
    seq: i64,
    seal: Vec<u8>,
}

pub(crate) fn run(
    conn: &mut PgConnection,
    key: &hmac::Key,
    expected: Option<Expected>,
) -> QueryResult<Verification> {
    run_until(conn, key, expected, || false)
}

/// Like [`run`], but ends with an error once `is_cancelled` returns true.
pub(in crate::audit) fn run_until(
    conn: &mut PgConnection,
    key: &hmac::Key,
    expected: Option<Expected>,
    is_cancelled: impl Fn() -> bool,
) -> QueryResult<Verification> {
    conn.batch_execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")?;
    let mut verifier = Verifier::new(key, ChainEnds::read(conn, key)?, expected);
    let (mut next_batch, mut next_row) = (i64::MIN, i64::MIN);
    loop {
        let batches: Vec<Batch> = audit_batches::table
            .filter(audit_batches::first_id.ge(next_batch))
            .order(audit_batches::first_id)
            .limit(BATCHES_PER_PAGE)
            .select(Batch::as_select())
            .load(conn)?;
        if is_cancelled() {
            return Err(diesel::result::Error::RollbackTransaction);
        }
        let Some(last) = batches.last() else { break };
        let end = last.first_id.saturating_add(last.len());
        // If there are more rows than this, enough of them are unsealed to fill the report.
        let limit = batches.iter().map(Batch::len).sum::<i64>() + MAX_FINDINGS as i64;
        let rows = rows_within(conn, next_row, end.saturating_sub(1), limit)?;
        (next_batch, next_row) = (last.first_id.saturating_add(1), end);
        verifier.check(&batches, &rows);
    }
    verifier.check(&[], &rows_within(conn, next_row, i64::MAX, MAX_FINDINGS as i64)?);
    Ok(verifier.finish())
}

fn rows_within(
    conn: &mut PgConnection,
    from: i64,
    through: i64,
    limit: i64,
) -> QueryResult<Vec<AuditRow>> {
    use crate::store::postgres::schema::audit_events::dsl::*;

    // Clamp the time. A value such as 'infinity' cannot be loaded, so the check would fail with an
    // error and not report the edited row.
    let time = dsl::sql::<Timestamptz>("least(greatest(at, '0001-01-01Z'), '9999-12-31Z')");
    let columns = (
        id, time, event, code, reason, tenant_id, key_id, user_id, provider, ip, method, path,
        user_agent, request_id, node, count,
    );
    audit_events.filter(id.between(from, through)).order(id).limit(limit).select(columns).load(conn)
}

/// Follows the chain batch by batch and collects findings.
pub(crate) struct Verifier<'k> {
    key: &'k hmac::Key,
    ends: ChainEnds,
    expected: Option<Expected>,
    seq: i64,
    seal: Vec<u8>,
    report: Verification,
}

impl<'k> Verifier<'k> {
    pub(crate) fn new(key: &'k hmac::Key, ends: ChainEnds, expected: Option<Expected>) -> Self {
        let report = Verification { head: ends.head(), ..Verification::default() };
        Self { key, seq: ends.start_seq, seal: ends.start_seal.clone(), ends, expected, report }
    }

    /// Both lists must be sorted by id, and `rows` must hold every row up to the last batch's end.
    pub(crate) fn check(&mut self, batches: &[Batch], mut rows: &[AuditRow]) {
        self.report.rows += rows.len() as u64;
        for batch in batches {
            let mut take = |end: i64| {
                let taken;
                (taken, rows) = rows.split_at(rows.partition_point(|row| row.id < end));
                taken
            };
            let (unsealed, own) =
                (take(batch.first_id), take(batch.first_id.saturating_add(batch.len())));
            self.check_link(batch);
            self.report_unsealed(unsealed);
            self.check_rows(batch, own);
        }
        self.report_unsealed(rows);
    }

    fn check_link(&mut self, batch: &Batch) {
        self.report.batches += 1;
        let seq = batch.seq;
        if seq > self.seq.saturating_add(1) {
            self.report_missing(seq - 1, &format!("before row {}", batch.first_id));
        } else if batch.seal != batch.seal_after(&self.seal, self.key) {
            let message = format!("batch {seq} does not match its seal");
            self.add_finding("batch_edited", Some(seq), Some(batch.first_id), message);
        }
        if self.expected.as_ref().is_some_and(|it| it.seq == seq && it.seal == batch.seal) {
            self.expected = None;
        }
        (self.seq, self.seal) = (seq, batch.seal.clone());
    }

    fn check_rows(&mut self, batch: &Batch, rows: &[AuditRow]) {
        let encoded: Vec<Vec<u8>> = rows.iter().map(query::encode).collect();
        let framed =
            encoded.iter().map(|fields| Framed { checksum: crc32fast::hash(fields), fields });
        let mut found = rows.iter().zip(framed.clone()).peekable();
        let (seq, mut located) = (batch.seq, false);
        for (id, sealed) in (batch.first_id..).zip(batch.checksums.as_chunks().0) {
            let (kind, what) = match found.next_if(|(row, _)| row.id == id) {
                Some((_, row)) if row.checksum == u32::from_be_bytes(*sealed) => continue,
                Some(_) => ("row_edited", "edited"),
                None => ("row_deleted", "deleted"),
            };
            located = true;
            self.add_finding(
                kind,
                Some(seq),
                Some(id),
                format!("row {id} in batch {seq} was {what}"),
            );
        }
        // Checksums locate an edit but can be forged. The digest catches an edit that kept them.
        if !located && Batch::of(batch.first_id, seq, batch.batch_id, framed).digest != batch.digest
        {
            self.add_finding(
                "row_edited",
                Some(seq),
                None,
                format!("a row in batch {seq} was edited"),
            );
        }
    }

    pub(crate) fn finish(mut self) -> Verification {
        if !self.ends.is_signed(self.key) {
            self.add_finding(
                "head_moved",
                None,
                None,
                "the record of the chain's ends was edited".into(),
            );
        } else if self.seq < self.ends.head_seq {
            self.report_missing(self.ends.head_seq, "at the end of the log");
        } else if self.seal != self.ends.head_seal {
            self.add_finding(
                "head_moved",
                Some(self.seq),
                None,
                "the last batch is not the head".into(),
            );
        }
        if let Some(Expected { seq, .. }) =
            self.expected.take().filter(|it| it.seq > self.ends.start_seq)
        {
            let message =
                format!("batch {seq} with the expected seal is gone: the log was rolled back");
            self.add_finding("head_moved", Some(seq), None, message);
        }
        Verification { intact: self.report.findings.is_empty(), ..self.report }
    }

    fn report_missing(&mut self, through: i64, position: &str) {
        let first = self.seq.saturating_add(1);
        let message = if first == through {
            format!("batch {first} is missing {position}")
        } else {
            format!("batches {first} to {through} are missing {position}")
        };
        self.add_finding("batch_deleted", Some(first), None, message);
    }

    fn report_unsealed(&mut self, rows: &[AuditRow]) {
        for AuditRow { id, .. } in rows {
            self.add_finding(
                "row_inserted",
                None,
                Some(*id),
                format!("row {id} belongs to no batch"),
            );
        }
    }

    fn add_finding(
        &mut self,
        kind: &'static str,
        batch: Option<i64>,
        row_id: Option<i64>,
        message: String,
    ) {
        if self.report.findings.len() < MAX_FINDINGS {
            self.report.findings.push(Finding { kind: kind.into(), batch, row_id, message });
        }
    }
}

impl FromStr for Expected {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let parts = text.split_once(':');
        let parsed =
            parts.and_then(|(seq, seal)| Some((seq.parse().ok()?, hex::decode(seal).ok()?)));
        parsed
            .map(|(seq, seal)| Self { seq, seal })
            .ok_or("write the head as the log shows it: <batch>:<seal>")
    }
}
