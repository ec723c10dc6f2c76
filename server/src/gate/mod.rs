//! The decision, and the middleware that asks for it.

pub(crate) mod decision;
pub(crate) mod http;
pub(crate) mod mcp;
mod policy;
#[cfg(any(test, fuzzing))]
pub(crate) mod properties;
mod routing;
mod services;
mod start;
mod telemetry;
mod watch;

use std::sync::{
    Arc,
    atomic::{AtomicBool, Ordering::Relaxed},
};

use arc_swap::ArcSwap;
use decision::Decider;
pub(crate) use decision::{
    credential::CredentialFilter,
    decide::{Allowed, Denied},
    explain::explain_row,
    request::{AuthRequest, Via, host_of, is_upgrade},
};
pub use http::middleware::GateMiddleware;
pub(crate) use http::response::{ErrorBody, REQUEST_ID, error_response};
pub(crate) use policy::Policy;
pub(crate) use routing::{
    defaults::Mode,
    route::Route,
    table::gateway_routes,
    upstream::{InFlight, Upstream},
};
pub(crate) use services::Services;
pub(crate) use telemetry::meters::Metrics;
use telemetry::report::Reporter;

use crate::domain::Secret;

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
pub struct Gate(Arc<Inner>);

struct Inner {
    policy: ArcSwap<Policy>,
    decider: Decider,
    reporter: Reporter,
    /// The token from start-up. It applies while the settings name none.
    admin_token: Secret,
    draining: AtomicBool,
    /// Dropped last, so that a private Postgres outlives everything that uses it.
    services: Services,
}

impl Gate {
    /// For setting up a feature, which should keep only the services that it uses.
    pub(crate) fn services(&self) -> &Services {
        &self.0.services
    }

    fn decider(&self) -> &Decider {
        &self.0.decider
    }

    /// The settings now in force, and what was built from them.
    pub(crate) fn policy(&self) -> Arc<Policy> {
        self.0.policy.load_full()
    }

    pub(crate) fn is_draining(&self) -> bool {
        self.0.draining.load(Relaxed)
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
