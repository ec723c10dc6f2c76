//! Sealing batches into one HMAC chain across all nodes.

use std::io::Write;

use aws_lc_rs::{digest, hmac};
use bytes::BufMut;
use diesel::{connection::SimpleConnection, dsl, pg::CopyFormat, prelude::*, sql_types::Int8};
use doorward_api::ChainStatus;
use uuid::Uuid;

use crate::{
    audit::entry::{Framed, framed_rows},
    domain::random_bytes,
    store::postgres::schema::{audit_batches, audit_chain, audit_events},
};

/// Each day starts a new block of ids, and each block is a partition.
pub(super) const IDS_PER_DAY: i64 = 10_000_000_000;
const COLUMNS: i16 = 16;

/// The signed record of where the chain starts and where its head is.
#[derive(Clone, Default, Queryable, Selectable, Insertable, AsChangeset)]
#[diesel(table_name = audit_chain)]
pub(crate) struct ChainEnds {
    /// The last batch that retention dropped.
    pub start_seq: i64,
    pub start_seal: Vec<u8>,
    pub head_seq: i64,
    pub head_seal: Vec<u8>,
    pub next_id: i64,
    pub signature: Vec<u8>,
}

#[derive(Clone, Queryable, Selectable, Insertable)]
#[diesel(table_name = audit_batches)]
pub(crate) struct Batch {
    pub first_id: i64,
    pub seq: i64,
    pub batch_id: Uuid,
    pub digest: Vec<u8>,
    pub checksums: Vec<u8>,
    pub seal: Vec<u8>,
}

/// Writes `rows` as the next batch, unless a batch with this id is already written.
pub(crate) fn append(
    conn: &mut PgConnection,
    key: &hmac::Key,
    id: Uuid,
    rows: &[u8],
) -> QueryResult<()> {
    let rows = framed_rows(rows);
    let count = rows.clone().count() as i64;
    if count == 0 {
        return Ok(());
    }
    let mut ends = ChainEnds::lock(conn, key)?;
    // The id holds the batch's creation time, so earlier days' partitions need not be searched.
    let created_day = id.get_timestamp().map_or(0, |time| time.to_unix().0 / 86_400);
    let earliest = created_day as i64 * IDS_PER_DAY;
    let already_written = audit_batches::batch_id.eq(id).and(audit_batches::first_id.ge(earliest));
    if diesel::select(dsl::exists(audit_batches::table.filter(already_written))).get_result(conn)? {
        return Ok(());
    }

    let first_id = first_free_id(conn, ends.next_id.max(earliest), count)?;
    diesel::sql_query("CALL doorward.open_audit_partition($1)")
        .bind::<Int8, _>(first_id / IDS_PER_DAY)
        .execute(conn)?;
    copy(conn, first_id, rows.clone())?;

    let mut batch = Batch::of(first_id, ends.head_seq + 1, id, rows);
    batch.seal = batch.seal_after(&ends.head_seal, key);
    diesel::insert_into(audit_batches::table).values(&batch).execute(conn)?;
    (ends.head_seq, ends.head_seal, ends.next_id) = (batch.seq, batch.seal, first_id + count);
    ends.save(conn, key)
}

pub(crate) fn status(conn: &mut PgConnection, key: &hmac::Key) -> QueryResult<ChainStatus> {
    let ends = ChainEnds::read(conn, key)?;
    Ok(ChainStatus {
        first_batch: ends.start_seq.saturating_add(1),
        last_batch: ends.head_seq,
        head: ends.head(),
        signed: ends.is_signed(key),
    })
}

/// Terminates any `COPY` whose client has stopped sending. No Postgres timeout covers that case,
/// and the `COPY` holds the chain's lock, which every admin change and revocation needs. No rows are
/// lost: the sender keeps its batch and tries again.
pub(crate) fn end_stalled_copies(conn: &mut PgConnection) -> QueryResult<()> {
    conn.batch_execute(
        r#"SELECT pg_terminate_backend(pid) FROM pg_stat_activity
           WHERE datname = current_database() AND usename = current_user
               AND state = 'active' AND wait_event = 'ClientRead' AND query LIKE 'COPY "doorward".%'
               AND now() - query_start >
                   CASE WHEN query LIKE '%audit_events%' THEN interval '3 s' ELSE '60 s' END"#,
    )
}

/// Finds `count` free ids in one partition. It skips rows that were inserted by hand, whose ids
/// would otherwise make every later write fail.
fn first_free_id(conn: &mut PgConnection, from: i64, count: i64) -> QueryResult<i64> {
    let wanted = audit_events::id.between(from, from.saturating_add(count));
    let taken: Option<i64> =
        audit_events::table.filter(wanted).select(dsl::max(audit_events::id)).first(conn)?;
    match taken {
        Some(id) => first_free_id(conn, id + 1, count),
        None if from % IDS_PER_DAY + count > IDS_PER_DAY => {
            first_free_id(conn, (from / IDS_PER_DAY + 1) * IDS_PER_DAY, count)
        }
        None => Ok(from),
    }
}

fn copy<'r>(
    conn: &mut PgConnection,
    first_id: i64,
    rows: impl Iterator<Item = Framed<'r>>,
) -> QueryResult<()> {
    let mut data = b"PGCOPY\n\xff\r\n\0\0\0\0\0\0\0\0\0".to_vec();
    for (id, row) in (first_id..).zip(rows) {
        data.put_i16(COLUMNS);
        data.put_i32(8);
        data.put_i64(id);
        data.put_slice(row.fields);
    }
    data.put_i16(-1);
    let send = |out: &mut dyn Write| {
        out.write_all(&data)
            .map_err(|error| diesel::result::Error::SerializationError(error.into()))
    };
    diesel::copy_from(audit_events::table)
        .from_raw_data(audit_events::table, send)
        .with_format(CopyFormat::Binary)
        .execute(conn)
        .map(drop)
}

impl Batch {
    pub(crate) fn of<'r>(
        first_id: i64,
        seq: i64,
        batch_id: Uuid,
        rows: impl Iterator<Item = Framed<'r>>,
    ) -> Self {
        let (mut digest, mut checksums) = (digest::Context::new(&digest::SHA256), Vec::new());
        for row in rows {
            digest.update(row.fields);
            checksums.put_u32(row.checksum);
        }
        let digest = digest.finish().as_ref().to_vec();
        Self { first_id, seq, batch_id, digest, checksums, seal: Vec::new() }
    }

    pub(crate) fn len(&self) -> i64 {
        self.checksums.len() as i64 / 4
    }

    pub(crate) fn seal_after(&self, previous: &[u8], key: &hmac::Key) -> Vec<u8> {
        let (seq, first_id) = (self.seq.to_be_bytes(), self.first_id.to_be_bytes());
        let id = self.batch_id.as_bytes();
        sign(key, &[b"batch", previous, &seq, &first_id, id, &self.digest, &self.checksums])
    }
}

impl ChainEnds {
    /// Before the first batch there is no row.
    pub(crate) fn read(conn: &mut PgConnection, key: &hmac::Key) -> QueryResult<Self> {
        let ends = audit_chain::table.select(Self::as_select()).first(conn).optional()?;
        Ok(ends.unwrap_or_else(|| Self::default().signed(key)))
    }

    pub(crate) fn lock(conn: &mut PgConnection, key: &hmac::Key) -> QueryResult<Self> {
        let locked = audit_chain::table.select(Self::as_select()).for_update();
        let mut ends = match locked.first(conn).optional()? {
            Some(ends) => ends,
            None => {
                let insert =
                    diesel::insert_into(audit_chain::table).values(Self::default().signed(key));
                insert.on_conflict_do_nothing().execute(conn)?;
                locked.first(conn)?
            }
        };
        // Signing an edited record again would hide the edit. So the next batch skips a number and
        // follows a random seal, which leaves a break that verification always finds.
        if !ends.is_signed(key) {
            tracing::error!("the audit chain's ends were edited: run `doorward audit verify`");
            ends.head_seq = ends.head_seq.clamp(0, i64::MAX / 2) + 1;
            ends.head_seal = random_bytes::<32>().to_vec();
            ends.next_id = ends.next_id.clamp(0, i64::MAX / 2);
        }
        Ok(ends)
    }

    pub(super) fn save(self, conn: &mut PgConnection, key: &hmac::Key) -> QueryResult<()> {
        diesel::update(audit_chain::table).set(self.signed(key)).execute(conn).map(drop)
    }

    pub(crate) fn head(&self) -> String {
        format!("{}:{}", self.head_seq, hex::encode(&self.head_seal))
    }

    pub(super) fn is_signed(&self, key: &hmac::Key) -> bool {
        self.signature == self.clone().signed(key).signature
    }

    pub(crate) fn signed(self, key: &hmac::Key) -> Self {
        let [start, head, next] =
            [self.start_seq, self.head_seq, self.next_id].map(i64::to_be_bytes);
        let signature =
            sign(key, &[b"ends", &start, &self.start_seal, &head, &self.head_seal, &next]);
        Self { signature, ..self }
    }
}

/// Each part carries its length, so that no byte can be moved from one to the next.
fn sign(key: &hmac::Key, parts: &[&[u8]]) -> Vec<u8> {
    let mut mac = hmac::Context::with_key(key);
    for part in parts {
        mac.update(&(part.len() as u64).to_be_bytes());
        mac.update(part);
    }
    mac.sign().as_ref().to_vec()
}
