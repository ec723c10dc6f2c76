//! The handlers behind the gate in the `doorward` binary: the proxy, forward auth and the built-in
//! endpoints.

mod builtin;
mod echo;
mod forward_auth;
pub(crate) mod identity_headers;
mod identity_token;
pub(crate) mod proxy;
pub(crate) mod tls;
mod write_batcher;

use std::{
    rc::Rc,
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering::Relaxed},
    },
};

use actix_web::{
    HttpMessage, HttpRequest, HttpResponse, Route, dev::Payload, http::StatusCode, web,
};
use arc_swap::ArcSwapOption;
use identity_token::IdentityTokens;
pub(crate) use write_batcher::WriteBatcher;

use crate::{
    config::{Builtin, Settings},
    domain::{Denial, Error, RequestId},
    gate::{
        Allowed, Gate, Metrics,
        http::reserved_paths::{FORWARD_AUTH, MCP_METADATA},
    },
};

/// The state that all workers share.
pub(crate) struct Gateway {
    gate: Gate,
    /// Absent until a route has an `https` upstream.
    upstream_tls: Arc<ArcSwapOption<rustls::ClientConfig>>,
    tokens: IdentityTokens,
    metrics: Arc<Metrics>,
    has_hinted_at_preserve_host: AtomicBool,
}

/// The state of one worker thread.
struct Worker {
    gateway: Arc<Gateway>,
    pool: Rc<proxy::Pool>,
    batcher: Rc<WriteBatcher>,
}

/// Doorward's own public endpoints.
pub(crate) fn configure(config: &mut web::ServiceConfig, gate: &Gate) {
    let base = &gate.policy().base_path;
    config
        .app_data(web::Data::new(IdentityTokens::new(gate.services().store.keyring.clone())))
        .configure(|config| configure_probes(config, base))
        .service(web::resource(format!("{base}/auth/me")).get(builtin::me))
        .service(web::resource(format!("{base}/auth/jwks.json")).get(identity_token::key_set))
        .service(
            web::scope(&format!("{base}{FORWARD_AUTH}"))
                .default_service(web::to(forward_auth::check)),
        )
        .service(web::scope(MCP_METADATA).default_service(web::to(builtin::mcp_metadata)));
}

pub(crate) fn configure_probes(config: &mut web::ServiceConfig, base: &str) {
    config
        .service(web::resource(format!("{base}/health")).get(builtin::health).head(builtin::health))
        .service(web::resource(format!("{base}/ready")).get(builtin::ready).head(builtin::ready));
}

impl Gateway {
    pub(crate) fn new(gate: Gate, upstream_tls: Option<Arc<rustls::ClientConfig>>) -> Arc<Self> {
        let upstream_tls = Arc::new(upstream_tls.into());
        proxy::health::start_probing(&gate.policy(), &upstream_tls);
        Arc::new(Self {
            upstream_tls,
            has_hinted_at_preserve_host: AtomicBool::new(false),
            tokens: IdentityTokens::new(gate.services().store.keyring.clone()),
            metrics: gate.services().metrics.clone(),
            gate,
        })
    }

    /// Changes nothing unless all of the new settings can be used.
    pub(crate) fn reload(&self, config: crate::Config) -> Result<(), Error> {
        let old = self.upstream_tls.load_full();
        // Requests in flight may still be on the old routes.
        self.upstream_tls.store(tls::for_upstreams(&config.0)?.or(old.clone()));
        self.gate.reload(config).inspect_err(|_| self.upstream_tls.store(old))?;
        proxy::health::start_probing(&self.gate.policy(), &self.upstream_tls);
        Ok(())
    }

    /// The handler for every request that the middleware allows. Call it once in each worker.
    pub(crate) fn handler(self: &Arc<Self>, batcher: Rc<WriteBatcher>) -> Route {
        let worker = Rc::new(Worker { gateway: self.clone(), pool: proxy::Pool::start(), batcher });
        web::to(move |request, payload| worker.clone().serve(request, payload))
    }
}

impl Worker {
    async fn serve(self: Rc<Self>, request: HttpRequest, payload: web::Payload) -> HttpResponse {
        let (id, policy, payload, outgoing) = {
            let extensions = request.extensions();
            let Some(allowed) = extensions.get::<Allowed>() else { return not_found() };
            let (id, identity) = (allowed.request_id, allowed.identity.as_ref());
            match allowed.route.settings.builtin {
                Some(Builtin::Whoami) => return builtin::whoami(identity),
                Some(Builtin::Echo) => return echo::accept(&request, payload, identity, id),
                None => {}
            }
            let (policy, mut payload) = (self.gateway.gate.policy(), payload.into_inner());
            let outgoing = proxy::Outgoing::new(
                &self.gateway.tokens,
                &policy,
                request.head(),
                allowed,
                &mut payload,
            );
            (id, policy, payload, outgoing)
        };
        // Boxed, so that this large future is not copied at each layer that wraps the handler.
        let forwarded = Box::pin(self.forward(&policy.settings, outgoing, payload));
        let mut response = forwarded.await.unwrap_or_else(|denial| {
            if denial.status() >= 500 {
                tracing::warn!(request_id = %id, cause = %denial.cause(), "the upstream did not answer");
            }
            self.gateway.metrics.count_denial(&denial);
            denial.response(id)
        });
        if let Some(allowed) = request.extensions().get::<Allowed>() {
            let forwarding = proxy::Forwarding::of(request.head(), &policy, allowed);
            forwarding.rewrite_locations(response.headers_mut());
            if response.status() == StatusCode::FORBIDDEN
                && forwarding.is_same_origin_with_other_host()
            {
                self.hint_at_preserve_host(allowed.route.pattern());
            }
        }
        proxy::fit_to_client(request.head(), &mut response);
        response
    }

    fn hint_at_preserve_host(&self, route: &str) {
        if !self.gateway.has_hinted_at_preserve_host.swap(true, Relaxed) {
            tracing::warn!(
                route,
                "the upstream answered 403 to a page of this site, probably because the Origin \
                 header does not match the Host that it was sent: set preserve_host = true"
            );
        }
    }

    async fn forward(
        &self,
        settings: &Settings,
        outgoing: Result<proxy::Outgoing, Denial>,
        mut body: Payload,
    ) -> Result<HttpResponse, Denial> {
        let mut outgoing = outgoing?;
        let dialer = proxy::Dialer {
            timeout: settings.proxy.connect_timeout.0,
            tls: &self.gateway.upstream_tls,
        };
        self.batcher.join().await;
        proxy::forward(&self.pool, &dialer, &mut outgoing, &mut body).await
    }
}

pub(crate) fn not_found() -> HttpResponse {
    Denial::NoRoute("".into()).response(RequestId::at(chrono::Utc::now()))
}
