//! The audit log's recurring jobs: rollups, retention and cleanup.

use std::{sync::Arc, time::Duration};

use tokio::{runtime::Handle, time::sleep};
use uuid::Uuid;

use super::{
    Writer,
    integrity::{chain, retention},
    rollup,
};
use crate::background::{Job, Jobs};

const STALL_CHECK_INTERVAL: Duration = Duration::from_secs(1);
const ROLLUP_INTERVAL: Duration = Duration::from_secs(10);
const CLEANUP_INTERVAL: Duration = Duration::from_secs(60);

pub(super) fn start(writer: &Arc<Writer>, jobs: &Jobs, runtime: &Handle) {
    runtime.spawn(stalled_copy_loop(writer.clone(), jobs.register("end_stalled_copies")));
    runtime.spawn(rollup_loop(writer.clone(), jobs.register("rollups")));
    let cleanup = Cleanup {
        retention: jobs.register("audit_retention"),
        prune_traffic: jobs.register("prune_traffic"),
        prune_key_usage: jobs.register("prune_key_usage"),
    };
    runtime.spawn(cleanup_loop(writer.clone(), cleanup));
}

async fn stalled_copy_loop(writer: Arc<Writer>, mut job: Job) {
    loop {
        sleep(STALL_CHECK_INTERVAL).await;
        job.record(&writer.db.run(chain::end_stalled_copies).await);
    }
}

async fn rollup_loop(writer: Arc<Writer>, mut job: Job) {
    loop {
        sleep(ROLLUP_INTERVAL).await;
        job.record(&writer.roll_up().await);
    }
}

struct Cleanup {
    retention: Job,
    prune_traffic: Job,
    prune_key_usage: Job,
}

async fn cleanup_loop(writer: Arc<Writer>, mut jobs: Cleanup) {
    let db = &writer.db;
    let mut next_key = Uuid::nil();
    loop {
        let (sealer, keep) = (writer.clone(), writer.settings.lock().retention.0);
        let trimmed = db.run(move |conn| retention::trim(conn, sealer.seal_key(), keep)).await;
        jobs.retention.record(&trimmed);

        jobs.prune_traffic.record(&db.run(rollup::prune_traffic).await);

        let pruned = db.run(move |conn| rollup::prune_key_usage(conn, next_key)).await;
        jobs.prune_key_usage.record(&pruned);
        next_key = pruned.unwrap_or(next_key);

        writer.log_head().await;
        sleep(CLEANUP_INTERVAL).await;
        writer.adopt_orphans().await;
    }
}
