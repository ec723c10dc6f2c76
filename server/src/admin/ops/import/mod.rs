//! Importing existing keys from a CSV file: all of it, or nothing.

mod cells;
pub(crate) mod dates;
mod header;
mod owners;
#[cfg(any(test, fuzzing))]
pub(crate) mod properties;
mod sheet;

use std::{
    collections::HashSet,
    sync::{Arc, Weak},
    time::Duration,
};

use bytes::Bytes;
use diesel::PgConnection;
use doorward_api::{ImportReport, MAX_IMPORT_BYTES, Saved};
use owners::Owners;
use sheet::Sheet;
use uuid::Uuid;

use super::APPLY_TIMEOUT;
use crate::{
    admin::{Admin, AdminError, AuditDetails, Result},
    store::{
        BulkChange,
        tables::{
            keys::{self, NewKey},
            tenants,
        },
    },
};

const TIMEOUT: Duration = Duration::from_secs(30 * 60);
const BATCH: usize = 10_000;
/// A low estimate. It sets how much longer a large import waits for this node to apply it.
const KEYS_LOADED_PER_SECOND: u64 = 20_000;

/// Called, from another thread, with the number of rows written and the total.
type OnProgress = dyn Fn(u64, u64) + Send + Sync;

/// The reference is weak, so it also shows whether the caller is still waiting.
struct Progress(Weak<OnProgress>);

impl Admin {
    /// A file with problems is not an error: the report lists its problems, and nothing is imported.
    /// Dropping the future rolls the import back, unless it is already committing.
    pub(crate) async fn import_keys(
        &self,
        file: Bytes,
        preview: bool,
        on_progress: impl Fn(u64, u64) + Send + Sync + 'static,
    ) -> Result<Saved<ImportReport>> {
        if file.len() > MAX_IMPORT_BYTES {
            return Err(AdminError::TooLarge(format!(
                "the file is over {} MiB",
                MAX_IMPORT_BYTES >> 20
            )));
        }
        let keyring = self.services.keyring.clone();
        let reading = tokio::task::spawn_blocking(move || {
            Sheet::read(&file, &|digest| keyring.hash_key(digest))
        });
        let (sheet, mut report) =
            reading.await.map_err(|_| AdminError::Unavailable("the node is stopping".into()))??;
        if sheet.rows.is_empty() {
            return Ok(Saved { value: report, warning: None });
        }

        let on_progress: Arc<OnProgress> = Arc::new(on_progress);
        let progress = Progress(Arc::downgrade(&on_progress));
        if preview || report.problem_count > 0 {
            let job =
                move |conn: &mut _| check(conn, &sheet, &mut report, &progress).map(|_| report);
            let report = self.services.db.run_for(TIMEOUT, job).await?;
            return Ok(Saved { value: report, warning: None });
        }
        let import = move |conn: &mut PgConnection| {
            let change = BulkChange::begin(conn)?;
            let owners = check(conn, &sheet, &mut report, &progress)?;
            if report.problem_count > 0 {
                return Ok((report, None));
            }
            insert(conn, sheet, &owners, &progress)?;
            change.publish(conn)?;
            let reason = format!("keys: {}; new tenants: {}", report.keys, report.new_tenants);
            Ok((report, Some(AuditDetails::new("admin.keys_imported", reason))))
        };
        let report = self.commit(TIMEOUT, import).await?;
        if report.problem_count > 0 {
            return Ok(Saved { value: report, warning: None });
        }
        let load_time = Duration::from_secs(report.keys / KEYS_LOADED_PER_SECOND);
        Ok(self.wait_until_applied(report, APPLY_TIMEOUT + load_time).await)
    }
}

/// Finds the problems that only the database can show.
fn check(
    conn: &mut PgConnection,
    sheet: &Sheet,
    report: &mut ImportReport,
    progress: &Progress,
) -> Result<Owners> {
    let owners = Owners::find(&sheet.tenants, &tenants::all(conn)?, report);
    report.new_tenants = owners.new.len() as u64;
    for batch in sheet.rows.chunks(BATCH) {
        progress.set(0, sheet.rows.len())?;
        let hashes: Vec<&[u8]> = batch.iter().map(|row| row.hash.0.as_slice()).collect();
        let existing: HashSet<_> = keys::existing_hashes(conn, &hashes)?.into_iter().collect();
        for row in batch.iter().filter(|row| existing.contains(row.hash.0.as_slice())) {
            report.add_problem(row.line, "Doorward already holds this key: remove the row");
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
        tenants::insert_named(conn, batch)?;
    }
    let mut done = 0;
    for batch in sheet.rows.chunks(BATCH) {
        let new_keys = batch.iter().map(|row| {
            // Increasing ids keep the file's order, and add entries only at the end of three indexes.
            let id = Uuid::now_v7().into();
            let tenant_id = *owners.ids.get(&row.tenant)?;
            Some(NewKey::new(id, tenant_id, row.prefix.clone(), row.hash, &row.spec))
        });
        let new_keys = new_keys.collect::<Option<_>>().ok_or(AdminError::NotFound("tenant"))?;
        keys::insert_many(conn, new_keys).map_err(AdminError::missing("tenant"))?;
        done += batch.len();
        progress.set(done, sheet.rows.len())?;
    }
    Ok(())
}

impl Progress {
    /// Fails if the caller has left, so that an abandoned import rolls back.
    fn set(&self, done: usize, total: usize) -> Result<()> {
        let listener = self.0.upgrade().ok_or_else(|| AdminError::malformed("it was cancelled"))?;
        listener(done as u64, total as u64);
        Ok(())
    }
}
