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
    config::{Secrets, Settings},
    domain::{Error, Secret},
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
        let mut conn = first_connection(&url)?;

        migrate::run(&mut conn)?;
        let keyring = open_keyring(&mut conn, secrets, &data_dir)?;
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

    /// Tries what [`open`](Self::open) needs, and changes nothing. Blocks.
    pub(crate) fn check(settings: &Settings) -> Result<(), Error> {
        let secrets = &settings.secrets;
        let Some(url) = &secrets.database_url else { return LocalPostgres::check_installed() };
        migrate::check(&mut first_connection(&connect::with_timeouts(url)?)?)?;

        let kept = DataDir::of(settings)?.kept_secret("secret-key")?;
        let old =
            secrets.secret_keys_by_old_rules.iter().flat_map(|(key, previous)| [key, previous]);
        let current = if secrets.secret_key.is_some() { &secrets.secret_key } else { &kept };
        let keys: Vec<_> =
            [current, &secrets.secret_key_previous].into_iter().chain(old).flatten().collect();
        match Keyring::borrow_seal_key(url, &keys) {
            Ok((_, None)) => Err(Error::new(
                "SECRET_KEY does not open this database's keys: give the one that it was set up with",
            )),
            // A new database has no keys yet.
            _ => Ok(()),
        }
    }

    pub(crate) fn is_private(&self) -> bool {
        self.local.is_some()
    }

    /// Stops the private Postgres, if there is one. Blocks.
    pub(crate) fn close(&self) {
        self.local.iter().for_each(LocalPostgres::stop);
    }
}

fn first_connection(url: &Secret) -> Result<PgConnection, Error> {
    connect::connect(url).map_err(|why| {
        Error::new(format!(
            "cannot reach Postgres ({why}): start it, correct DATABASE_URL, \
             or unset DATABASE_URL to use a private one"
        ))
    })
}

/// If the keys open only with `SECRET_KEY` as Doorward 0.1 read it, they are opened with that.
fn open_keyring(
    conn: &mut PgConnection,
    secrets: &Secrets,
    data_dir: &DataDir,
) -> Result<Keyring, Error> {
    let secret_key = data_dir.secret("secret-key", secrets.secret_key.as_ref())?;
    let opened = Keyring::open(conn, &secret_key, secrets.secret_key_previous.as_ref());
    let (Err(_), Some((old_key, old_previous))) = (&opened, &secrets.secret_keys_by_old_rules)
    else {
        return opened;
    };
    let old_key = match old_key {
        Some(key) => Some(key.clone()),
        None => data_dir.kept_secret("secret-key")?,
    };
    let Some(Ok(keyring)) = old_key.map(|key| Keyring::open(conn, &key, old_previous.as_ref()))
    else {
        return opened;
    };
    tracing::warn!(
        "SECRET_KEY does not open this database's keys, but the key that Doorward 0.1 read does, \
         so that one is used. 0.1 cut a value in .env at a `$`, ignored DOORWARD_SECRET_KEY, and \
         otherwise used the data folder's secret-key. To switch, put that key in SECRET_KEY_PREVIOUS"
    );
    Ok(keyring)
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
