//! The long-running parts of a node, and the order in which they start and stop.

use std::{sync::Arc, time::Duration};

use chrono::Utc;
use tokio::time::{sleep, timeout};

use super::{Metrics, Mode};
use crate::{
    audit::Audit,
    background::Background,
    config::Settings,
    domain::{Error, text::storable},
    limits::Limits,
    live::Registry,
    providers::{Context, UserSync, client::oauth::Refreshes},
    store::{Store, tables::nodes::Node},
};

const CLOSE_TIMEOUT: Duration = Duration::from_secs(2);
const FLUSH_TIMEOUT: Duration = Duration::from_secs(5);
const REFRESH_TIMEOUT: Duration = Duration::from_secs(10);

pub(crate) struct Services {
    pub limits: Arc<Limits>,
    pub connections: Arc<Registry>,
    pub audit: Audit,
    pub users: Arc<UserSync>,
    pub metrics: Arc<Metrics>,
    pub background: Background,
    refreshes: Refreshes,
    /// Dropped last, so that a private Postgres outlives everything that uses it.
    pub store: Store,
}

impl Services {
    /// Blocks until the store is loaded.
    pub(super) fn start(
        settings: &Settings,
        mode: Mode,
        background: Background,
    ) -> Result<Self, Error> {
        let runtime = background.handle();
        let store = Store::open(settings, runtime)?;
        let node = this_node(settings, mode);
        let audit = Audit::start(&store, &node.name, settings.audit, runtime)?;
        let (backlog, feed) = (audit.clone(), store.feed.clone());
        let connections = Registry::start(&store, runtime, node.id, move || Node {
            audit_backlog: backlog.backlog().rows.cast_signed(),
            polling: feed.is_polling(),
            ..node.clone()
        });
        Ok(Self {
            limits: Arc::new(Limits::start(settings, &store, runtime)?),
            users: Arc::new(UserSync::start(&store, runtime)),
            metrics: Arc::new(Metrics::new()),
            refreshes: Refreshes::default(),
            connections,
            audit,
            background,
            store,
        })
    }

    pub(super) fn provider_context(&self) -> Context<'_> {
        Context {
            store: &self.store,
            runtime: self.background.handle(),
            refreshes: &self.refreshes,
        }
    }

    /// Waits briefly for connections to close, saves what is pending, and stops background work.
    pub(super) async fn stop(&self) {
        let closed = async {
            while self.connections.len() > 0 {
                sleep(Duration::from_millis(10)).await;
            }
        };
        let _ = timeout(CLOSE_TIMEOUT, closed).await;
        // Held until the end, so that no new token refresh starts.
        let _no_refreshes = timeout(REFRESH_TIMEOUT, self.refreshes.finish()).await;

        if let Err(error) = self.audit.flush(FLUSH_TIMEOUT).await {
            let audit = self.audit.clone();
            let spooled = tokio::task::spawn_blocking(move || audit.spool_now());
            let _ = timeout(FLUSH_TIMEOUT, spooled).await;
            let rows = self.audit.backlog().rows;
            tracing::warn!(%error, rows, "audit rows stay in the spool for the next start");
        }
        let deregister = async {
            let _ = tokio::join!(self.users.flush(), self.limits.flush(), self.audit.log_head());
            self.connections.deregister(|| self.background.stop()).await
        };
        let _ = timeout(FLUSH_TIMEOUT, deregister).await;
        self.background.stop();
    }
}

/// If a program ends without `Gate::shutdown`, the next start replays these rows from the spool.
impl Drop for Services {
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
