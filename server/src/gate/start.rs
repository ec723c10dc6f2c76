//! A gate's life: starting, reloading and shutting down.

use std::{
    sync::{Arc, atomic::Ordering::Relaxed},
    time::Duration,
};

use arc_swap::ArcSwap;
use chrono::Utc;
use tokio::time::{sleep, timeout};

use super::{Gate, Metrics, Mode, Parts, Policy};
use crate::{
    audit::Audit,
    background::Background,
    config::{Config, Settings},
    domain::{Error, Secret, random_token, text::storable},
    limits::Limits,
    live::Registry,
    providers::{Context, UserSync, client::oauth::Refreshes},
    store::{Store, tables::nodes::Node},
};

const FLUSH_TIMEOUT: Duration = Duration::from_secs(5);
const REFRESH_TIMEOUT: Duration = Duration::from_secs(10);

impl Gate {
    /// Connects to Postgres, migrates it, and loads what deciding needs into memory.
    ///
    /// Without `DATABASE_URL`, it starts a private Postgres in the data folder.
    pub async fn start(config: Config) -> Result<Self, Error> {
        Self::start_as(config, Mode::Library).await
    }

    pub(crate) async fn start_as(config: Config, mode: Mode) -> Result<Self, Error> {
        let background = Background::start()?;
        let runtime = background.handle().clone();
        let started =
            runtime.spawn_blocking(move || Parts::start(config.0, mode, background)).await;
        let parts = started.map_err(|_| Error::new("start-up was interrupted"))??;
        Ok(Self(Arc::new(parts)))
    }

    /// The URL of the gate's database, for an application that keeps its own tables there too.
    ///
    /// It is the only way into a private Postgres. It may hold a password, so do not log it.
    pub fn database_url(&self) -> String {
        self.0.store.db.url().expose().to_owned()
    }

    /// Puts new settings in force without dropping a request, and closes the open connections
    /// that they deny. After an error the old settings stay.
    ///
    /// Listeners, the database, Redis, the data folder and `SECRET_KEY` change only at a restart.
    ///
    /// ```no_run
    /// # fn on_hangup(gate: &doorward::Gate) -> Result<(), doorward::Error> {
    /// gate.reload(doorward::Config::load()?)?;
    /// # Ok(())
    /// # }
    /// ```
    pub fn reload(&self, config: Config) -> Result<(), Error> {
        let (parts, old) = (&self.0, self.policy());
        let context = Context {
            store: &parts.store,
            runtime: parts.background.handle(),
            refreshes: &parts.refreshes,
        };
        let new = Policy::build(config.0, old.mode, &context, &parts.metrics, Some(&old))?;
        for setting in needing_restart(&old.settings, &new.settings) {
            tracing::warn!(setting, "this setting changes only at a restart");
        }
        parts.audit.reconfigure(new.settings.audit);
        parts.policy.store(Arc::new(new));
        parts.store.replica.announce_change();
        Ok(())
    }

    /// Closes open connections with 1001 and makes `/ready` fail. Requests are still decided.
    ///
    /// Call it when the stop signal arrives, so that the server need not wait for idle sockets.
    ///
    /// ```no_run
    /// # fn on_ctrl_c(gate: doorward::Gate) {
    /// actix_web::rt::spawn(async move {
    ///     let _ = actix_web::rt::signal::ctrl_c().await;
    ///     gate.drain();
    /// });
    /// # }
    /// ```
    pub fn drain(&self) {
        self.0.draining.store(true, Relaxed);
        self.0.store.replica.announce_change();
    }

    /// Writes out the audit log and stops the private Postgres. Call it once the server has stopped.
    pub async fn shutdown(&self) {
        self.drain();
        let parts = &self.0;
        let closed = async {
            while parts.live.len() > 0 {
                sleep(Duration::from_millis(10)).await;
            }
        };
        let _ = timeout(Duration::from_secs(2), closed).await;
        let _no_refreshes = timeout(REFRESH_TIMEOUT, parts.refreshes.finish()).await;

        if let Err(error) = parts.audit.flush(FLUSH_TIMEOUT).await {
            let audit = parts.audit.clone();
            let _ = timeout(FLUSH_TIMEOUT, tokio::task::spawn_blocking(move || audit.spool_now()))
                .await;
            let rows = parts.audit.backlog().rows;
            tracing::warn!(%error, rows, "audit rows stay in the spool for the next start");
        }
        let farewell = async {
            let _ = tokio::join!(parts.users.flush(), parts.limits.flush(), parts.audit.log_head());
            parts.live.leave(|| parts.background.stop()).await
        };
        let _ = timeout(FLUSH_TIMEOUT, farewell).await;
        parts.background.stop();

        let gate = self.clone();
        let _ = tokio::task::spawn_blocking(move || gate.0.store.close()).await;
    }
}

impl Parts {
    fn start(settings: Arc<Settings>, mode: Mode, background: Background) -> Result<Self, Error> {
        let runtime = background.handle();
        let store = Store::open(&settings, runtime)?;
        let admin_token = match store
            .data_dir
            .secret("admin-token", settings.secrets.admin_token.as_ref())
        {
            // A library user may have neither an admin API nor a writable disk.
            Err(error) if mode == Mode::Library => {
                tracing::warn!(%error, "no admin token can be kept: set ADMIN_TOKEN to administer");
                Secret::new(random_token())
            }
            other => other?,
        };

        let node = this_node(&settings, mode);
        let node_id = node.id;
        let audit = Audit::start(&store, &node.name, settings.audit, runtime)?;
        let (backlog, feed) = (audit.clone(), store.feed.clone());
        let live = Registry::start(store.db.clone(), runtime, move || Node {
            audit_backlog: backlog.backlog().rows.cast_signed(),
            polling: feed.is_polling(),
            ..node.clone()
        });

        let metrics = Metrics::new();
        let limits = Limits::start(&settings, &store, runtime)?;
        let refreshes = Refreshes::default();
        let context = Context { store: &store, runtime, refreshes: &refreshes };
        let policy = Policy::build(settings, mode, &context, &metrics, None)?;
        Ok(Self {
            policy: ArcSwap::from_pointee(policy),
            users: UserSync::start(&store, runtime),
            draining: false.into(),
            refreshes,
            limits,
            live,
            audit,
            metrics,
            background,
            store,
            node_id,
            admin_token,
        })
    }
}

/// For a program that ends without [`Gate::shutdown`]: the next start replays these rows.
impl Drop for Parts {
    fn drop(&mut self) {
        self.audit.spool_now();
    }
}

fn this_node(settings: &Settings, mode: Mode) -> Node {
    let host = rustix::system::uname().nodename().to_string_lossy().into_owned();
    let name = match (&settings.node, settings.listen().rsplit_once(':')) {
        (Some(name), _) => name.clone(),
        (None, Some((_, port))) if mode == Mode::Gateway => format!("{host}:{port}"),
        (None, _) => host,
    };
    Node {
        id: uuid::Uuid::new_v4(),
        name: storable(&name, 128).into_owned(),
        version: env!("CARGO_PKG_VERSION").into(),
        started_at: Utc::now(),
        audit_backlog: 0,
        polling: false,
    }
}

fn needing_restart(old: &Settings, new: &Settings) -> impl Iterator<Item = &'static str> {
    let changes = [
        ("listen", old.listen != new.listen),
        ("admin.listen", old.admin != new.admin),
        ("tls", old.tls.is_some() != new.tls.is_some()),
        ("workers", old.workers != new.workers),
        ("data_dir", old.data_dir != new.data_dir),
        ("node", old.node != new.node),
        ("shutdown_timeout", old.shutdown_timeout != new.shutdown_timeout),
        ("DATABASE_URL", old.secrets.database_url != new.secrets.database_url),
        ("REDIS_URL", old.secrets.redis_url != new.secrets.redis_url),
        ("SECRET_KEY", old.secrets.secret_key != new.secrets.secret_key),
    ];
    changes.into_iter().filter(|(_, changed)| *changed).map(|(name, _)| name)
}
