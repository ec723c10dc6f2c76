//! Postgres, which is the source of truth, and the in-memory replica that each node decides from.

mod error;
pub(crate) mod postgres;
mod replica;
mod secrets;
pub(crate) mod tables;

use std::{sync::Arc, time::Duration};

use diesel::prelude::*;
pub(crate) use error::StoreError;
pub(crate) use postgres::{Db, Page, PageRequest, WriteBehind, contains_pattern, newest_first};
use postgres::{LocalPostgres, connect, connect::DedicatedConnection, leases, migrate, schema};
use replica::feed;
pub(crate) use replica::{
    BlockKinds, Replica, Tables,
    feed::{BulkChange, Feed, lock_feed},
};
pub(crate) use secrets::{DataDir, Keyring};
use tables::{accounts, blocks, revocations, sessions};
use tokio::runtime::Handle;
use uuid::Uuid;

use crate::{
    background::{Job, Jobs},
    config::Settings,
    domain::Error,
};

const PRUNE_INTERVAL: Duration = Duration::from_secs(60);

type Prune = fn(&mut PgConnection) -> QueryResult<()>;

/// The jobs that delete expired rows. Every node runs them, so they must be safe to run twice at once.
const PRUNE_JOBS: [(&str, Prune); 6] = [
    ("prune_account_states", accounts::prune),
    ("prune_blocks", blocks::prune),
    ("prune_leases", leases::prune),
    ("prune_revocations", revocations::prune),
    ("prune_sessions", sessions::prune),
    ("prune_tombstones", feed::prune),
];

pub(crate) struct Store {
    pub db: Db,
    pub replica: Arc<Replica>,
    pub feed: Arc<Feed>,
    pub keyring: Arc<Keyring>,
    pub data_dir: DataDir,
    pub jobs: Jobs,
    /// Keeps the audit spools and Redis streams of different databases apart.
    pub database_id: Uuid,
    local: Option<LocalPostgres>,
}

impl Store {
    /// Connects, migrates and loads the replica. Blocks.
    pub(crate) fn open(settings: &Settings, runtime: &Handle) -> Result<Self, Error> {
        let secrets = &settings.secrets;
        let data_dir = DataDir::of(settings)?;
        let (url, local) = match &secrets.database_url {
            Some(url) => (url.clone(), None),
            None => LocalPostgres::start(&data_dir).map(|local| (local.url(), Some(local)))?,
        };
        let url = connect::with_timeouts(&url)?;
        let mut conn = connect::connect(&url).map_err(|why| {
            Error::new(format!(
                "cannot reach Postgres ({why}): start it, correct DATABASE_URL, \
                 or unset DATABASE_URL to use a private one"
            ))
        })?;

        migrate::run(&mut conn)?;
        let secret_key = data_dir.secret("secret-key", secrets.secret_key.as_ref())?;
        let keyring = Keyring::open(&mut conn, &secret_key, secrets.secret_key_previous.as_ref())?;
        let database_id = conn
            .transaction(|conn| schema::feed::table.select(schema::feed::database_id).first(conn))
            .map_err(StoreError::from)?;
        let (feed, replica) = Feed::start(DedicatedConnection::new(url.clone(), conn), runtime)?;

        let db = Db::new(url, runtime.clone());
        let jobs = Jobs::default();
        let prune_jobs = PRUNE_JOBS.map(|(name, prune)| (jobs.register(name), prune));
        runtime.spawn(prune_loop(db.clone(), prune_jobs.into()));
        Ok(Self {
            db,
            replica,
            feed,
            keyring: Arc::new(keyring),
            data_dir,
            jobs,
            database_id,
            local,
        })
    }

    pub(crate) fn is_private(&self) -> bool {
        self.local.is_some()
    }

    /// Stops the private Postgres, if there is one. Blocks.
    pub(crate) fn close(&self) {
        self.local.iter().for_each(LocalPostgres::stop);
    }
}

/// Runs the jobs one after another, so that they use only one of the pool's connections.
async fn prune_loop(db: Db, mut jobs: Vec<(Job, Prune)>) {
    loop {
        tokio::time::sleep(PRUNE_INTERVAL).await;
        for (job, prune) in &mut jobs {
            job.record(&db.run(*prune).await);
        }
    }
}
