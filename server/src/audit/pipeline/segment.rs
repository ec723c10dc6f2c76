//! One file of the spool: `<id>.spool`, holding [`MAGIC`] and then framed rows.
//!
//! Its writer holds a lock on it until it is complete. After that it never changes, so its id
//! identifies its rows, and any node that shares the folder may replay it.

use std::{
    fs::{self, DirBuilder, File},
    io::{self, ErrorKind, Read, Write},
    os::unix::fs::{DirBuilderExt, OpenOptionsExt},
    path::{Path, PathBuf},
    sync::Arc,
};

use uuid::Uuid;

use crate::audit::entry::framed_rows;

/// The last byte is the version of the format.
const MAGIC: &[u8] = b"doorward spool 1";

/// Rows that will be written to Postgres together, as one batch.
#[derive(Clone)]
pub(super) struct Segment {
    pub id: Uuid,
    pub rows: u64,
    pub bytes: u64,
    pub location: Location,
}

#[derive(Clone)]
pub(super) enum Location {
    Disk(PathBuf),
    Memory(Arc<Vec<u8>>),
}

pub(super) struct OpenSegment {
    pub segment: Segment,
    file: File,
}

impl OpenSegment {
    pub(super) fn create(folder: &Path, id: Uuid) -> io::Result<Self> {
        if !folder.exists() {
            DirBuilder::new().recursive(true).mode(0o700).create(folder)?;
        }
        let path = folder.join(format!("{id}.spool"));
        let mut file = File::options().append(true).create_new(true).mode(0o600).open(&path)?;
        if let Err(error) = file.lock().and_then(|()| file.write_all(MAGIC)) {
            let _ = fs::remove_file(&path);
            return Err(error);
        }
        Ok(Self {
            segment: Segment { id, rows: 0, bytes: 0, location: Location::Disk(path) },
            file,
        })
    }

    /// Undoes a partial write. After an error the caller keeps the rows in memory, so any left here
    /// would be written twice.
    pub(super) fn append(&mut self, rows: &[u8]) -> io::Result<()> {
        if let Err(error) = self.file.write_all(rows) {
            let _ = self.file.set_len(MAGIC.len() as u64 + self.segment.bytes);
            return Err(error);
        }
        self.segment.rows += framed_rows(rows).count() as u64;
        self.segment.bytes += rows.len() as u64;
        Ok(())
    }

    pub(super) fn sync(&self) {
        let _ = self.file.sync_data();
    }
}

impl Segment {
    pub(super) fn in_memory(rows: &[u8]) -> Self {
        Self::with_rows(Uuid::now_v7(), rows, Location::Memory(Arc::new(rows.to_vec())))
    }

    fn with_rows(id: Uuid, rows: &[u8], location: Location) -> Self {
        Self { id, rows: framed_rows(rows).count() as u64, bytes: rows.len() as u64, location }
    }

    pub(super) fn id_of(path: &Path) -> Option<Uuid> {
        path.file_name()?.to_str()?.strip_suffix(".spool")?.parse().ok()
    }

    /// Opens a file that another process left behind. Returns `None` while it is still being written.
    pub(super) fn adopt(id: Uuid, path: PathBuf) -> Option<Self> {
        let mut file = File::open(&path).ok()?;
        file.try_lock().ok()?;
        let mut bytes = Vec::new();
        file.read_to_end(&mut bytes).ok()?;
        // A file without a header may just have been created, and not be locked by its writer yet.
        let rows = bytes.get(MAGIC.len()..)?;
        if !bytes.starts_with(MAGIC) {
            tracing::warn!(path = %path.display(), "leaving a spool file of an unknown format");
            return None;
        }
        Some(Self::with_rows(id, rows, Location::Disk(path)))
    }

    /// Returns the intact rows. A last row that a crash truncated is not an error.
    pub(super) fn load(&self) -> io::Result<Arc<Vec<u8>>> {
        let path = match &self.location {
            Location::Memory(rows) => return Ok(rows.clone()),
            Location::Disk(path) => path,
        };
        let bytes = match fs::read(path) {
            // Another node has replayed it.
            Err(error) if error.kind() == ErrorKind::NotFound => Vec::new(),
            other => other?,
        };
        let mut rest = bytes.get(MAGIC.len()..).unwrap_or_default();
        let (mut rows, mut damaged) = (Vec::with_capacity(rest.len()), 0);
        for row in framed_rows(rest) {
            let framed;
            (framed, rest) = rest.split_at(row.len());
            if row.is_intact() {
                rows.extend_from_slice(framed);
            } else {
                damaged += 1;
            }
        }
        if damaged > 0 || !rest.is_empty() {
            let kept = path.with_extension("damaged");
            let _ = fs::hard_link(path, &kept);
            let (kept, unread_bytes) = (kept.display(), rest.len());
            tracing::warn!(%kept, damaged, unread_bytes, "replaying what is intact of a spool file");
        }
        Ok(Arc::new(rows))
    }

    pub(super) fn delete(&self) {
        if let Location::Disk(path) = &self.location {
            let _ = fs::remove_file(path);
        }
    }
}
