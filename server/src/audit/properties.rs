//! Rules that hold for every spool file and every chain. Tests and fuzzers supply the inputs.

use super::entry::{Entry, framed_rows};

/// Reading arbitrary bytes as rows never panics. Whatever text the rows hold, changing one byte
/// invalidates its row and leaves the earlier rows intact.
pub fn spool(input: &[u8]) {
    assert!(framed_rows(input).map(|row| row.len()).sum::<usize>() <= input.len());

    let (text, mut bytes, mut ends) = (String::from_utf8_lossy(input), Vec::new(), Vec::new());
    for line in text.split('\n').take(8) {
        let text = Some(line);
        Entry { event: line, reason: text, path: text, user_agent: text, ..Entry::default() }
            .append_to(&mut bytes, line);
        ends.push(bytes.len());
    }
    let intact = |bytes: &[u8]| framed_rows(bytes).take_while(|row| row.is_intact()).count();
    assert_eq!(intact(&bytes), ends.len());
    assert!(framed_rows(&bytes).all(|row| row.count() == 1 && row.len() < 4096));

    let at = crc32fast::hash(input) as usize % bytes.len();
    let before = ends.partition_point(|end| *end <= at);
    assert_eq!(intact(&bytes[..at]), before);
    bytes[at] ^= 0x10;
    assert_eq!(intact(&bytes), before);
}

#[cfg(test)]
mod tests {
    use aws_lc_rs::hmac;
    use proptest::{collection::vec, prelude::*, sample::Index};

    use super::{
        super::{AuditRow, entry::Framed},
        *,
    };
    use crate::{
        audit::integrity::{
            chain::{Batch, ChainEnds},
            verify::Verifier,
        },
        seeded::{for_all, text_of},
    };

    struct Log {
        key: hmac::Key,
        ends: ChainEnds,
        batches: Vec<Batch>,
        rows: Vec<AuditRow>,
    }

    impl Log {
        /// One id is left free before each batch.
        fn of(sizes: &[i64]) -> Self {
            let key = hmac::Key::new(hmac::HMAC_SHA256, b"seal");
            let (mut ends, mut batches, mut rows) = (ChainEnds::default(), Vec::new(), Vec::new());
            for size in sizes {
                let first_id = ends.next_id + 1;
                let own: Vec<_> = (first_id..first_id + size).map(row).collect();
                let mut batch = unsealed(first_id, ends.head_seq + 1, &own);
                batch.seal = batch.seal_after(&ends.head_seal, &key);
                (ends.head_seq, ends.next_id) = (batch.seq, first_id + size);
                ends.head_seal.clone_from(&batch.seal);
                batches.push(batch);
                rows.extend(own);
            }
            Self { ends: ends.signed(&key), key, batches, rows }
        }

        fn findings(self) -> Vec<(&'static str, Option<i64>, Option<i64>)> {
            let mut verifier = Verifier::new(&self.key, self.ends, None);
            verifier.check(&self.batches, &self.rows);
            verifier
                .finish()
                .findings
                .into_iter()
                .map(|it| (&*it.kind.leak(), it.batch, it.row_id))
                .collect()
        }
    }

    fn unsealed(first_id: i64, seq: i64, rows: &[AuditRow]) -> Batch {
        let encoded: Vec<_> = rows.iter().map(crate::audit::query::encode).collect();
        let framed = encoded.iter().map(|it| Framed { checksum: crc32fast::hash(it), fields: it });
        Batch::of(first_id, seq, uuid::Uuid::nil(), framed)
    }

    fn row(id: i64) -> AuditRow {
        AuditRow {
            id,
            at: Default::default(),
            event: "auth.denied".into(),
            code: None,
            reason: Some(format!("number {id}")),
            tenant_id: None,
            key_id: None,
            user_id: None,
            provider: None,
            ip: None,
            method: None,
            path: None,
            user_agent: None,
            request_id: None,
            node: "node".into(),
            count: 1,
        }
    }

    const EDITS: [fn(&mut AuditRow); 16] = [
        |row| row.at += chrono::TimeDelta::microseconds(1),
        |row| row.event.push(' '),
        |row| row.code = Some(String::new()),
        |row| row.code = row.reason.take(),
        |row| row.reason = None,
        |row| row.tenant_id = Some(uuid::Uuid::nil()),
        |row| row.key_id = Some(uuid::Uuid::nil()),
        |row| row.user_id = Some(String::new()),
        |row| row.provider = Some(String::new()),
        |row| row.ip = Some(ipnet::IpNet::default()),
        |row| row.method = Some(String::new()),
        |row| row.path = Some(String::new()),
        |row| row.user_agent = Some(String::new()),
        |row| row.request_id = Some(uuid::Uuid::nil()),
        |row| row.node.clear(),
        |row| row.count += 1,
    ];

    #[test]
    fn any_one_change_to_a_chain_is_found_and_located() {
        let cases = (vec(1..5i64, 1..6), any::<Index>(), 0..EDITS.len());
        for_all(300, cases, |(sizes, place, edit)| {
            let after = |change: &dyn Fn(&mut Log)| {
                let mut log = Log::of(&sizes);
                change(&mut log);
                log.findings()
            };
            let log = Log::of(&sizes);
            let at = place.index(log.rows.len());
            let id = log.rows[at].id;
            let batch = log.batches.iter().rfind(|batch| batch.first_id <= id).unwrap();
            let (seq, first, index) = (batch.seq, batch.first_id, batch.seq as usize - 1);
            let own = log.rows.partition_point(|row| row.id < first);
            let own = own..own + batch.len() as usize;

            assert_eq!(after(&|_| {}), []);
            let found = after(&|log| EDITS[edit](&mut log.rows[at]));
            assert_eq!(found, [("row_edited", Some(seq), Some(id))]);
            let found = after(&|log| drop(log.rows.remove(at)));
            assert_eq!(found, [("row_deleted", Some(seq), Some(id))]);
            let found = after(&|log| log.rows.insert(own.start, row(first - 1)));
            assert_eq!(found, [("row_inserted", None, Some(first - 1))]);
            let found =
                after(&|log| drop((log.batches.remove(index), log.rows.drain(own.clone()))));
            assert_eq!(found, [("batch_deleted", Some(seq), None)]);

            // The attacker also recomputes the digest and checksums, which need no key.
            let found = after(&|log| {
                EDITS[edit](&mut log.rows[at]);
                let forged = unsealed(first, seq, &log.rows[own.clone()]);
                log.batches[index] = Batch { seal: batch.seal.clone(), ..forged };
            });
            assert_eq!(found, [("batch_edited", Some(seq), Some(first))]);
        });
    }

    #[test]
    fn damage_to_a_spool_file_never_passes_for_a_row() {
        let long = "é".repeat(700).leak();
        for_all(1000, text_of(&["a", "\n", "\0", "\u{10000}", long], 8), |it| spool(it.as_bytes()));
    }
}
