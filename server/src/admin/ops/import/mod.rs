//! Importing existing keys from a CSV file: all of it, or nothing.

mod cells;
pub(crate) mod dates;
mod header;
mod owners;
#[cfg(any(test, fuzzing))]
pub(crate) mod properties;
mod report;
mod sheet;

use std::{
    collections::HashSet,
    sync::{Arc, Weak},
    time::Duration,
};

use bytes::Bytes;
use diesel::PgConnection;
use owners::Owners;
pub(crate) use report::{ImportReport, Problem};
use sheet::Sheet;
use uuid::Uuid;

use crate::{
    admin::{Admin, AdminError, AuditDetails, Result},
    store::{
        BulkChange,
        tables::{keys::NewKey, tenants::Tenant},
    },
};

/// The largest file, in bytes.
pub(crate) const MAX_FILE: usize = 256 << 20;
const TIMEOUT: Duration = Duration::from_secs(30 * 60);
const BATCH: usize = 10_000;

/// Hears how many rows are written, and of how many. It is called from another thread.
type OnProgress = dyn Fn(u64, u64) + Send + Sync;

/// Tells whoever waits for the import how far it is.
struct Progress(Weak<OnProgress>);

impl Admin {
    /// A faulty file is no error: the report lists its problems, and nothing is imported.
    /// Dropping the future rolls the import back, unless it is already committing.
    pub(crate) async fn import_keys(
        &self,
        file: Bytes,
        preview: bool,
        on_progress: impl Fn(u64, u64) + Send + Sync + 'static,
    ) -> Result<ImportReport> {
        if file.len() > MAX_FILE {
            return Err(AdminError::TooLarge(format!("the file is over {} MiB", MAX_FILE >> 20)));
        }
        let store = &self.gate.services().store;
        let keyring = store.keyring.clone();
        let reading = tokio::task::spawn_blocking(move || {
            Sheet::read(&file, &|digest| keyring.hash_key(digest))
        });
        let (sheet, mut report) =
            reading.await.map_err(|_| AdminError::Unavailable("the node is stopping".into()))??;
        if sheet.rows.is_empty() {
            return Ok(report);
        }

        let on_progress: Arc<OnProgress> = Arc::new(on_progress);
        let progress = Progress(Arc::downgrade(&on_progress));
        if preview || report.problem_count > 0 {
            let job =
                move |conn: &mut _| check(conn, &sheet, &mut report, &progress).map(|_| report);
            return store.db.run_for(TIMEOUT, job).await;
        }
        self.change_for(TIMEOUT, move |conn| {
            let change = BulkChange::begin(conn)?;
            let owners = check(conn, &sheet, &mut report, &progress)?;
            if report.problem_count > 0 {
                return Ok((report, None));
            }
            insert(conn, sheet, &owners, &progress)?;
            change.publish(conn)?;
            let reason = format!("keys: {}; new tenants: {}", report.keys, report.new_tenants);
            Ok((report, Some(AuditDetails::new("admin.keys_imported", reason))))
        })
        .await
    }
}

/// Finds the problems that only the database can show.
fn check(
    conn: &mut PgConnection,
    sheet: &Sheet,
    report: &mut ImportReport,
    progress: &Progress,
) -> Result<Owners> {
    let owners = Owners::find(&sheet.tenants, &Tenant::all(conn)?, report);
    report.new_tenants = owners.new.len() as u64;
    for batch in sheet.rows.chunks(BATCH) {
        progress.set(0, sheet.rows.len())?;
        let hashes: Vec<&[u8]> = batch.iter().map(|row| row.hash.0.as_slice()).collect();
        let taken: HashSet<_> = NewKey::taken(conn, &hashes)?.into_iter().collect();
        for row in batch.iter().filter(|row| taken.contains(row.hash.0.as_slice())) {
            report.refuse(row.line, "Doorward already holds this key: remove the row");
        }
    }
    Ok(owners)
}

fn insert(
    conn: &mut PgConnection,
    sheet: Sheet,
    owners: &Owners,
    progress: &Progress,
) -> Result<()> {
    for batch in owners.new.chunks(BATCH) {
        Tenant::insert_named(conn, batch)?;
    }
    let mut done = 0;
    for batch in sheet.rows.chunks(BATCH) {
        let keys = batch.iter().map(|row| {
            Some(NewKey {
                // Rising ids keep the file's order, and three indexes then grow only at their ends.
                id: Uuid::now_v7().into(),
                tenant_id: *owners.ids.get(&row.tenant)?,
                name: row.name.clone(),
                prefix: row.prefix.clone(),
                hash: row.hash.0.to_vec(),
                scopes: row.scopes.to_vec(),
                expires_at: row.expires_at,
            })
        });
        let keys = keys.collect::<Option<_>>().ok_or(AdminError::NotFound("tenant"))?;
        NewKey::copy(conn, keys).map_err(AdminError::missing("tenant"))?;
        done += batch.len();
        progress.set(done, sheet.rows.len())?;
    }
    Ok(())
}

impl Progress {
    /// Fails once nobody waits, so that an import that was given up does not commit unseen.
    fn set(&self, done: usize, total: usize) -> Result<()> {
        let listener = self.0.upgrade().ok_or_else(|| AdminError::malformed("it was cancelled"))?;
        listener(done as u64, total as u64);
        Ok(())
    }
}
