//! The in-memory buffers where rows wait for the collector thread. Similar rows can be folded here:
//! merged into one row with a count.

use std::{
    collections::HashMap,
    hash::{BuildHasher, RandomState},
    sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::Relaxed},
    time::{Duration, Instant},
};

use parking_lot::Mutex;

use crate::audit::entry::{Entry, set_count};

const SHARDS: usize = 16;
/// Enough for several seconds of peak traffic. At half of this, the spool is reported as full.
const MAX_SHARD_BYTES: usize = 32 << 20;
/// The flood counts start again, and summaries are written, this often.
const WINDOW: Duration = Duration::from_secs(5);
/// In one window, this many identical denials from one address get their own rows.
const FLOOD_THRESHOLD: u32 = 20;
/// In one window, this many denials of unauthenticated clients get their own rows, in total.
const MAX_UNAUTHENTICATED_ROWS: u32 = 1000;
/// The same limit for identified callers. They need one too: anyone may have found a revoked key.
const MAX_IDENTIFIED_ROWS: u32 = 5000;
/// Between collections, floods from more addresses than this share rows without an address.
const MAX_ADDRESS_FOLDS: usize = 8;
const MAX_SUMMARIES: usize = 20_000;

#[derive(Clone, Copy)]
pub(crate) enum Folding {
    Never,
    /// Folded once the same denial from the same address has become a flood.
    Flood,
    /// Always folded with rows that differ only in time, request id and user agent.
    Summary,
}

/// One buffer for each worker thread, so that workers do not contend.
pub(super) struct Buffers {
    shards: [Shard; SHARDS],
    hasher: RandomState,
    /// The collector has not emptied the buffers for too long, for example because the disk hangs.
    backed_up: AtomicBool,
    dropped: AtomicU64,
}

#[repr(align(128))]
struct Shard(Mutex<Buffer>);

struct Buffer {
    rows: Vec<u8>,
    floods: HashMap<u64, Fold>,
    summaries: HashMap<u64, Fold>,
    seen: HashMap<u64, u32>,
    unauthenticated_rows: u32,
    identified_rows: u32,
    window_start: Instant,
}

/// A group of similar rows: the first of them, and how many there were.
struct Fold {
    row: Vec<u8>,
    count: u64,
}

impl Buffers {
    pub(super) fn new() -> Self {
        let shards = std::array::from_fn(|_| Shard(Mutex::new(Buffer::new())));
        Self { shards, hasher: RandomState::new(), backed_up: false.into(), dropped: 0.into() }
    }

    pub(super) fn add(&self, entry: &Entry<'_>, node: &str, folding: Folding) {
        static NEXT: AtomicUsize = AtomicUsize::new(0);
        thread_local!(static SHARD: usize = NEXT.fetch_add(1, Relaxed) % SHARDS);
        let buffer = &mut *self.shards[SHARD.with(|shard| *shard)].0.lock();

        let held = buffer.rows.len() + 512 * (buffer.summaries.len() + buffer.floods.len());
        if held > MAX_SHARD_BYTES / 2 {
            self.backed_up.store(true, Relaxed);
            if held > MAX_SHARD_BYTES {
                self.dropped.fetch_add(1, Relaxed);
                return;
            }
        }

        let caller = (entry.tenant_id, entry.key_id, entry.user_id, entry.provider);
        match folding {
            Folding::Never => entry.append_to(&mut buffer.rows, node),
            Folding::Summary => {
                let key = (entry.event, entry.reason, caller, entry.ip, entry.method, entry.path);
                fold(&mut buffer.summaries, self.hasher.hash_one(key), entry, node);
            }
            Folding::Flood => {
                let key = self.hasher.hash_one((entry.event, entry.code, caller, entry.ip));
                let is_unauthenticated = entry.key_id.is_none() && entry.user_id.is_none();
                if buffer.gets_own_row(key, is_unauthenticated) {
                    entry.append_to(&mut buffer.rows, node);
                } else if buffer.floods.len() >= MAX_ADDRESS_FOLDS
                    && !buffer.floods.contains_key(&key)
                {
                    let key = self.hasher.hash_one((entry.event, entry.code, caller));
                    fold(&mut buffer.floods, key, &Entry { ip: None, ..*entry }, node);
                } else {
                    fold(&mut buffer.floods, key, entry, node);
                }
            }
        }
    }

    pub(super) fn is_backed_up(&self) -> bool {
        self.backed_up.load(Relaxed)
    }

    /// How many outcomes were dropped since the last call because a buffer was full.
    pub(super) fn take_dropped(&self) -> u64 {
        self.dropped.swap(0, Relaxed)
    }

    /// Moves the waiting rows to `out`. Summaries stay until their window ends, unless `all` is set.
    pub(super) fn take(&self, out: &mut Vec<u8>, now: Instant, all: bool) {
        self.backed_up.store(false, Relaxed);
        for shard in &self.shards {
            let buffer = &mut *shard.0.lock();
            out.append(&mut buffer.rows);
            drain_folds(&mut buffer.floods, out);

            let window_ended = now.saturating_duration_since(buffer.window_start) >= WINDOW;
            if all || window_ended || buffer.summaries.len() >= MAX_SUMMARIES {
                drain_folds(&mut buffer.summaries, out);
            }
            if window_ended {
                *buffer = Buffer { window_start: now, ..Buffer::new() };
            }
        }
    }
}

impl Buffer {
    fn new() -> Self {
        let (rows, floods, summaries, seen) = Default::default();
        let window_start = Instant::now();
        Self {
            rows,
            floods,
            summaries,
            seen,
            unauthenticated_rows: 0,
            identified_rows: 0,
            window_start,
        }
    }

    fn gets_own_row(&mut self, key: u64, is_unauthenticated: bool) -> bool {
        let (rows, limit) = match is_unauthenticated {
            true => (&mut self.unauthenticated_rows, MAX_UNAUTHENTICATED_ROWS),
            false => (&mut self.identified_rows, MAX_IDENTIFIED_ROWS),
        };
        if *rows >= limit {
            return false;
        }
        let seen = self.seen.entry(key).or_default();
        let is_own = *seen < FLOOD_THRESHOLD;
        *seen += u32::from(is_own);
        *rows += u32::from(is_own);
        is_own
    }
}

fn fold(folds: &mut HashMap<u64, Fold>, key: u64, entry: &Entry<'_>, node: &str) {
    let first = || {
        let mut row = Vec::new();
        entry.append_to(&mut row, node);
        Fold { row, count: 0 }
    };
    folds.entry(key).or_insert_with(first).count += 1;
}

fn drain_folds(folds: &mut HashMap<u64, Fold>, out: &mut Vec<u8>) {
    for (_, Fold { mut row, count }) in folds.drain() {
        set_count(&mut row, count);
        out.append(&mut row);
    }
}

#[cfg(test)]
mod tests {
    use std::net::{IpAddr, Ipv4Addr};

    use super::*;
    use crate::audit::entry::framed_rows;

    /// Rows, and the sum of their counts.
    fn take(buffers: &Buffers, after: Duration) -> (usize, u64) {
        let mut out = Vec::new();
        buffers.take(&mut out, Instant::now() + after, false);
        assert!(framed_rows(&out).all(|row| row.is_intact()));
        (framed_rows(&out).count(), framed_rows(&out).map(|row| row.count()).sum())
    }

    fn from(address: u32) -> Entry<'static> {
        let ip = Some(IpAddr::from(Ipv4Addr::from_bits(address)).into());
        Entry { event: "auth.denied", code: Some("no_route"), ip, ..Entry::default() }
    }

    #[test]
    fn a_flood_from_one_address_folds_after_the_first_rows() {
        let buffers = Buffers::new();
        (0..500).for_each(|_| buffers.add(&from(1), "n", Folding::Flood));
        buffers.add(&from(2), "n", Folding::Flood);
        assert_eq!(take(&buffers, Duration::ZERO), (20 + 1 + 1, 501));
    }

    #[test]
    fn a_flood_from_many_addresses_makes_a_bounded_number_of_rows() {
        let buffers = Buffers::new();
        (0..50_000).for_each(|address| buffers.add(&from(address), "n", Folding::Flood));
        assert_eq!(take(&buffers, Duration::ZERO), (1000 + 8 + 1, 50_000));
    }

    #[test]
    fn a_revoked_key_tried_from_many_addresses_makes_a_bounded_number_of_rows() {
        let (buffers, key_id) = (Buffers::new(), Some(uuid::Uuid::new_v4().into()));
        for address in 0..50_000 {
            buffers.add(&Entry { key_id, ..from(address) }, "n", Folding::Flood);
        }
        assert_eq!(take(&buffers, Duration::ZERO), (5000 + 8 + 1, 50_000));
    }

    #[test]
    fn without_a_collector_the_buffer_stops_growing_and_counts_what_it_drops() {
        let (buffers, path) = (Buffers::new(), "/".repeat(1000));
        (0..40_000).for_each(|_| {
            buffers.add(&Entry { path: Some(&path), ..from(1) }, "n", Folding::Never)
        });
        assert!(buffers.is_backed_up());
        let (kept, dropped) = (take(&buffers, Duration::ZERO).1, buffers.take_dropped());
        assert!(dropped > 0 && !buffers.is_backed_up());
        assert_eq!(kept + dropped, 40_000);
    }

    #[test]
    fn a_summary_is_written_when_its_window_ends() {
        let buffers = Buffers::new();
        (0..7).for_each(|_| buffers.add(&from(1), "n", Folding::Summary));
        assert_eq!(take(&buffers, Duration::ZERO), (0, 0));
        assert_eq!(take(&buffers, WINDOW), (1, 7));
    }
}
