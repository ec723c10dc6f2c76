//! Postgres, which holds the truth, and the copy of it that each node decides from.

mod error;
pub(crate) mod postgres;
mod replica;
mod secrets;
pub(crate) mod tables;

use std::{sync::Arc, time::Duration};

use diesel::prelude::*;
pub(crate) use error::StoreError;
use postgres::{
    connect, connect::DedicatedConnection, leases, local::LocalPostgres, migrate, schema,
};
pub(crate) use postgres::{
    db::Db,
    page::{Page, PageRequest, contains_pattern, newest_first},
    write_behind::WriteBehind,
};
use replica::feed;
pub(crate) use replica::{
    feed::{BulkChange, Feed, lock_feed},
    state::{Replica, Tables},
};
pub(crate) use secrets::{data_dir::DataDir, keyring::Keyring};
use tables::{accounts, blocks, revocations, sessions};
use tokio::runtime::Handle;
use uuid::Uuid;

use crate::{background::Jobs, config::Settings, domain::Error};

pub(crate) struct Store {
    pub db: Db,
    pub replica: Arc<Replica>,
    pub feed: Arc<Feed>,
    pub keyring: Arc<Keyring>,
    pub data_dir: DataDir,
    pub jobs: Jobs,
    /// Tells this database from any other that the same data folder has served.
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
        runtime.spawn(prune(db.clone()));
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

/// Deletes what has run out. Every node does this; it does no harm when two do it at once.
async fn prune(db: Db) {
    loop {
        tokio::time::sleep(Duration::from_secs(60)).await;
        for job in [
            accounts::prune,
            blocks::prune,
            leases::prune,
            revocations::prune,
            sessions::prune,
            feed::prune,
        ] {
            if let Err(error) = db.run(job).await {
                tracing::debug!(%error, "could not delete expired rows");
            }
        }
    }
}
