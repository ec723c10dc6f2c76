//! Starting, reloading and shutting down a gate.

use std::sync::{Arc, atomic::Ordering::Relaxed};

use arc_swap::ArcSwap;

use super::{Decider, Gate, Inner, Mode, Policy, Reporter, Services};
use crate::{
    background::Background,
    config::{Config, Settings, needing_restart},
    domain::{Error, Secret, random_token},
};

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
            runtime.spawn_blocking(move || Inner::start(config.0, mode, background)).await;
        let inner = started.map_err(|_| Error::new("start-up was interrupted"))??;
        Ok(Self(Arc::new(inner)))
    }

    /// The URL of the gate's database, for an application that keeps its own tables there too.
    ///
    /// It is the only way into a private Postgres. It may hold a password, so do not log it.
    pub fn database_url(&self) -> String {
        self.services().store.db.url().expose().to_owned()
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
        let (services, old) = (self.services(), self.policy());
        let context = services.provider_context();
        let new = Policy::build(config.0, old.mode, &context, &services.metrics, Some(&old))?;
        for setting in needing_restart(&old.settings, &new.settings) {
            tracing::warn!(setting, "this setting changes only at a restart");
        }
        services.audit.reconfigure(new.settings.audit);
        self.0.policy.store(Arc::new(new));
        services.store.replica.announce_change();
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
        self.services().store.replica.announce_change();
    }

    /// Writes out the audit log and stops the private Postgres. Call it once the server has stopped.
    pub async fn shutdown(&self) {
        self.drain();
        self.services().stop().await;
        let gate = self.clone();
        let _ = tokio::task::spawn_blocking(move || gate.services().store.close()).await;
    }
}

impl Inner {
    fn start(settings: Arc<Settings>, mode: Mode, background: Background) -> Result<Self, Error> {
        let services = Services::start(&settings, mode, background)?;
        let given = settings.secrets.admin_token.as_ref();
        let admin_token = match services.store.data_dir.secret("admin-token", given) {
            // A library user may have neither an admin API nor a writable disk.
            Err(error) if mode == Mode::Library => {
                tracing::warn!(%error, "no admin token can be kept: set ADMIN_TOKEN to administer");
                Secret::new(random_token())
            }
            other => other?,
        };
        let context = services.provider_context();
        let policy = Policy::build(settings, mode, &context, &services.metrics, None)?;
        Ok(Self {
            policy: ArcSwap::from_pointee(policy),
            decider: Decider::new(&services),
            reporter: Reporter::new(&services),
            admin_token,
            draining: false.into(),
            services,
        })
    }
}
