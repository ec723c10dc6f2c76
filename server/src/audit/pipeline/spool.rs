//! The queue of rows on their way to Postgres: on disk up to a limit, then in a small reserve of
//! memory, and past that dropped and counted.

use std::{
    collections::{HashSet, VecDeque},
    fs, io,
    path::PathBuf,
    time::{Duration, Instant},
};

use uuid::Uuid;

use super::segment::{Location, OpenSegment, Segment};
use crate::audit::{Backlog, entry::framed_rows};

/// A batch holds the chain's lock, which admin changes wait for, so batches are kept short.
const SEGMENT_BYTES: usize = 256 << 10;
const RESERVE_BYTES: u64 = 16 << 20;
/// Rows that Postgres has not taken in this time are synced to disk, in case the power fails.
const SYNC_AFTER: Duration = Duration::from_secs(1);

pub(super) struct Spool {
    folder: PathBuf,
    open: Option<OpenSegment>,
    closed: VecDeque<Segment>,
    rows: u64,
    disk_bytes: u64,
    memory_bytes: u64,
    dropped: u64,
    /// Dropped outcomes that no `audit.gap` row has reported yet.
    unreported: u64,
    /// Since when rows have been waiting without any of them reaching Postgres.
    waiting_since: Option<Instant>,
    /// Whether the last rows failed to fit on disk.
    overflowing: bool,
}

impl Spool {
    pub(super) fn new(folder: PathBuf) -> Self {
        Self {
            folder,
            open: None,
            closed: VecDeque::new(),
            rows: 0,
            disk_bytes: 0,
            memory_bytes: 0,
            dropped: 0,
            unreported: 0,
            waiting_since: None,
            overflowing: false,
        }
    }

    pub(super) fn add(&mut self, mut rows: &[u8], limit: u64) {
        while !rows.is_empty() {
            let mut len = 0;
            for row in framed_rows(rows) {
                len += row.len();
                if len >= SEGMENT_BYTES {
                    break;
                }
            }
            let part;
            (part, rows) = rows.split_at(if len == 0 { rows.len() } else { len });
            self.waiting_since.get_or_insert_with(Instant::now);
            self.add_part(part, limit);
        }
        if let Some(open) = self.open.as_ref().filter(|_| self.is_stuck()) {
            open.sync();
        }
    }

    fn add_part(&mut self, rows: &[u8], limit: u64) {
        let (len, count) = (rows.len() as u64, framed_rows(rows).count() as u64);
        let written = self.write(rows, limit);
        if let (Err(error), false) = (&written, self.overflowing) {
            tracing::error!(%error, "the audit spool takes no more; keeping rows in memory");
        }
        self.overflowing = written.is_err();
        if written.is_ok() {
            self.disk_bytes += len;
        } else if self.memory_bytes + len <= RESERVE_BYTES {
            self.memory_bytes += len;
            self.closed.push_back(Segment::in_memory(rows));
        } else {
            if self.unreported == 0 {
                tracing::error!("the audit spool and its reserve are full; dropping rows");
            }
            self.count_dropped(framed_rows(rows).map(|row| row.count()).sum());
            return;
        }
        self.rows += count;
    }

    pub(super) fn count_dropped(&mut self, outcomes: u64) {
        self.dropped += outcomes;
        self.unreported += outcomes;
    }

    /// Moves the reserve to disk at shutdown, ignoring the spool's limit. Each segment keeps its id,
    /// so that it is not written twice if it is already on its way to Postgres.
    pub(super) fn save_reserve(&mut self) -> io::Result<()> {
        for segment in &mut self.closed {
            let Location::Memory(rows) = &segment.location else { continue };
            let mut file = OpenSegment::create(&self.folder, segment.id)?;
            file.append(rows).inspect_err(|_| file.segment.delete())?;
            file.sync();
            self.memory_bytes -= segment.bytes;
            self.disk_bytes += segment.bytes;
            *segment = file.segment;
        }
        Ok(())
    }

    fn write(&mut self, rows: &[u8], limit: u64) -> io::Result<()> {
        if self.disk_bytes + rows.len() as u64 > limit {
            return Err(io::Error::other("it has reached audit.spool_limit"));
        }
        let held = self.open.as_ref().map_or(0, |open| open.segment.bytes as usize);
        if held + rows.len() > SEGMENT_BYTES {
            self.close();
        }
        let open = match &mut self.open {
            Some(open) => open,
            None => self.open.insert(OpenSegment::create(&self.folder, Uuid::now_v7())?),
        };
        open.append(rows)
    }

    /// Ends the file that is being written, so that it can be replayed.
    pub(super) fn close(&mut self) {
        if let Some(open) = self.open.take() {
            if self.is_stuck() {
                open.sync();
            }
            self.closed.push_back(open.segment);
        }
    }

    /// Oldest first.
    pub(super) fn closed(&self) -> Vec<Segment> {
        self.closed.iter().cloned().collect()
    }

    /// Forgets a segment that Postgres now holds.
    pub(super) fn finish(&mut self, id: Uuid) {
        let position = self.closed.iter().position(|segment| segment.id == id);
        let Some(segment) = position.and_then(|at| self.closed.remove(at)) else { return };
        segment.delete();
        self.rows -= segment.rows;
        match segment.location {
            Location::Disk(_) => self.disk_bytes -= segment.bytes,
            Location::Memory(_) => self.memory_bytes -= segment.bytes,
        }
        self.waiting_since = (self.rows > 0).then(Instant::now);
    }

    /// Queues the files that no living process is writing.
    pub(super) fn adopt_orphans(&mut self) {
        let own = self.closed.iter().chain(self.open.iter().map(|open| &open.segment));
        let own: HashSet<Uuid> = own.map(|segment| segment.id).collect();
        let files = fs::read_dir(&self.folder).into_iter().flatten().flatten();
        let mut orphans: Vec<Segment> = files
            .filter_map(|file| Some((Segment::id_of(&file.path())?, file.path())))
            .filter(|(id, _)| !own.contains(id))
            .filter_map(|(id, path)| Segment::adopt(id, path))
            .collect();
        orphans.sort_by_key(|segment| segment.id);
        for segment in orphans {
            self.rows += segment.rows;
            self.disk_bytes += segment.bytes;
            self.closed.push_back(segment);
        }
    }

    /// How many dropped outcomes to report in an `audit.gap` row. Returns 0 until the reserve is
    /// empty, so that this row is not dropped too.
    pub(super) fn take_gap(&mut self) -> u64 {
        if self.memory_bytes == 0 { std::mem::take(&mut self.unreported) } else { 0 }
    }

    pub(super) fn backlog(&self) -> Backlog {
        // An unusable disk does not count as a full spool while Postgres keeps up with the rows.
        let is_growing = self.is_stuck() || self.memory_bytes > RESERVE_BYTES / 2;
        Backlog {
            rows: self.rows,
            bytes: self.disk_bytes + self.memory_bytes,
            full: self.memory_bytes > 0 && is_growing,
            dropped: self.dropped,
        }
    }

    fn is_stuck(&self) -> bool {
        self.waiting_since.is_some_and(|since| since.elapsed() >= SYNC_AFTER)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::audit::Entry;

    fn rows(count: usize) -> Vec<u8> {
        let (mut rows, path) = (Vec::new(), "/".repeat(900));
        let entry = Entry { event: "auth.denied", path: Some(&path), ..Entry::default() };
        (0..count).for_each(|_| entry.append_to(&mut rows, "node"));
        rows
    }

    fn replayed(spool: &Spool) -> usize {
        spool.closed().iter().map(|it| framed_rows(&it.load().unwrap()).count()).sum()
    }

    #[test]
    fn files_are_adopted_only_once_their_writer_is_gone() {
        let folder = tempfile::tempdir().unwrap();
        let (mut first, mut second) =
            (Spool::new(folder.path().into()), Spool::new(folder.path().into()));
        first.add(&rows(3), u64::MAX);
        second.adopt_orphans();
        assert_eq!(replayed(&second), 0);

        drop(first);
        second.adopt_orphans();
        second.adopt_orphans();
        assert_eq!(replayed(&second), 3);
    }

    #[test]
    fn a_damaged_row_and_a_torn_tail_cost_only_themselves() {
        let folder = tempfile::tempdir().unwrap();
        let mut spool = Spool::new(folder.path().into());
        spool.add(&rows(5), u64::MAX);
        spool.close();
        let Location::Disk(path) = spool.closed()[0].location.clone() else {
            panic!("not on disk")
        };
        let mut bytes = fs::read(&path).unwrap();
        bytes[500] ^= 1;
        bytes.truncate(bytes.len() - 10);
        fs::write(&path, bytes).unwrap();

        assert_eq!(replayed(&spool), 3);
        assert!(path.with_extension("damaged").exists());
    }

    #[test]
    fn the_reserve_is_saved_for_the_next_start() {
        let folder = tempfile::tempdir().unwrap();
        let mut spool = Spool::new(folder.path().into());
        spool.add(&rows(7), 0);
        spool.save_reserve().unwrap();

        let mut next = Spool::new(folder.path().into());
        next.adopt_orphans();
        assert_eq!((replayed(&next), next.closed()[0].id), (7, spool.closed()[0].id));
    }

    #[test]
    fn past_the_limit_and_the_reserve_every_dropped_outcome_is_counted() {
        let folder = tempfile::tempdir().unwrap();
        let mut spool = Spool::new(folder.path().into());
        spool.add(&rows(20_000), 1 << 20);
        spool.close();
        let backlog = spool.backlog();
        assert!(backlog.full && backlog.dropped > 0);
        assert_eq!(replayed(&spool) as u64 + backlog.dropped, 20_000);
        assert_eq!(spool.take_gap(), 0);

        spool.closed().iter().for_each(|segment| spool.finish(segment.id));
        assert_eq!(spool.take_gap(), backlog.dropped);
        assert!(!spool.backlog().full);
    }
}
