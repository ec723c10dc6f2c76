//! The decision, and the middleware that asks for it.

pub(crate) mod decision;
pub(crate) mod http;
pub(crate) mod mcp;
mod policy;
#[cfg(any(test, fuzzing))]
pub(crate) mod properties;
mod routing;
mod start;
mod telemetry;
mod watch;

use std::sync::{Arc, atomic::AtomicBool};

use arc_swap::ArcSwap;
pub(crate) use decision::{
    credential::remove_websocket_credentials,
    decide::{Allowed, Denied},
    explain::Explanation,
    request::{AuthRequest, Via, host_of, is_upgrade},
};
pub use http::middleware::GateMiddleware;
pub(crate) use http::response::{ErrorBody, REQUEST_ID, error_response};
pub(crate) use policy::{Mode, Policy};
pub(crate) use routing::routes::{Route, gateway_routes};
use telemetry::metrics::Metrics;
pub(crate) use telemetry::readiness::Readiness;

use crate::{
    audit::Audit,
    background::Background,
    domain::Secret,
    limits::Limits,
    live::Registry,
    providers::{UserSync, client::oauth::Refreshes},
    store::Store,
};

/// Decides who may pass, and keeps deciding while a connection is open.
///
/// Start one for each process and clone it into each worker: clones share everything.
///
/// ```no_run
/// use actix_web::{App, HttpServer, web};
/// use doorward::{Config, Gate, Identity};
///
/// #[actix_web::main]
/// async fn main() -> std::io::Result<()> {
///     let gate = Gate::start(Config::load()?).await?;
///     let shared = gate.clone();
///     HttpServer::new(move || {
///         App::new()
///             .wrap(shared.middleware())
///             .configure(shared.routes())
///             .route("/hello", web::get().to(async |who: Identity| web::Json(who)))
///     })
///     .bind("127.0.0.1:8080")?
///     .run()
///     .await?;
///     gate.shutdown().await;
///     Ok(())
/// }
/// ```
#[derive(Clone)]
pub struct Gate(pub(crate) Arc<Parts>);

pub(crate) struct Parts {
    policy: ArcSwap<Policy>,
    pub limits: Limits,
    pub live: Arc<Registry>,
    pub audit: Audit,
    pub users: UserSync,
    pub metrics: Metrics,
    pub background: Background,
    /// Last, so that a private Postgres outlives all that uses it.
    pub store: Store,
    node_id: uuid::Uuid,
    /// The one in use at the start. A reload may bring another.
    admin_token: Secret,
    draining: AtomicBool,
    refreshes: Refreshes,
}

impl Gate {
    /// The settings now in force, and what was built from them.
    pub(crate) fn policy(&self) -> Arc<Policy> {
        self.0.policy.load_full()
    }

    pub(crate) fn admin_token(&self) -> Secret {
        self.policy().settings.secrets.admin_token.as_ref().unwrap_or(&self.0.admin_token).clone()
    }
}

impl std::fmt::Debug for Gate {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Gate").finish_non_exhaustive()
    }
}
