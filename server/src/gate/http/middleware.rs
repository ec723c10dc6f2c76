//! The actix middleware. It applies CORS, runs the decision, and watches connections that stay
//! open.

use std::{rc::Rc, sync::Arc};

use actix_web::{
    Error, HttpMessage,
    body::{BodySize, BoxBody, MessageBody},
    dev::{Service, ServiceRequest, ServiceResponse, Transform},
    http::{StatusCode, header},
};
use futures_util::future::LocalBoxFuture;

use super::{
    builtin_app::{BuiltinApp, Endpoints},
    cors::{self, Access},
    reserved_paths,
};
use crate::{
    gate::{
        Allowed, AuthRequest, Gate, Policy, REQUEST_ID, Via, decision::credential, watch::Watch,
    },
    headers::has_type,
    live::{Kind, LiveConnection},
};

type ResponseFuture = LocalBoxFuture<'static, Result<ServiceResponse, Error>>;
type BoxedService = Box<dyn Fn(ServiceRequest) -> ResponseFuture>;

/// What [`Gate::middleware`] returns.
#[derive(Clone, Debug)]
#[must_use]
pub struct GateMiddleware {
    gate: Gate,
    endpoints: Endpoints,
}

impl GateMiddleware {
    pub(crate) fn new(gate: Gate, endpoints: Endpoints) -> Self {
        Self { gate, endpoints }
    }
}

impl<S, B> Transform<S, ServiceRequest> for GateMiddleware
where
    S: Service<ServiceRequest, Response = ServiceResponse<B>, Error = Error> + 'static,
    B: MessageBody + 'static,
{
    type Response = ServiceResponse;
    type Error = Error;
    type Transform = GateService<S>;
    type InitError = ();
    type Future = LocalBoxFuture<'static, Result<Self::Transform, ()>>;

    fn new_transform(&self, next: S) -> Self::Future {
        let inner = Rc::new(Inner {
            gate: self.gate.clone(),
            builtin: BuiltinApp::new(self.endpoints),
            next,
        });
        Box::pin(async move {
            let behind_cors = inner.clone();
            let handle =
                move |request| behind_cors.clone().handle(behind_cors.gate.policy(), request);
            let cors = cors::layer().new_transform(actix_web::dev::fn_service(handle)).await?;
            let with_cors = move |request| -> ResponseFuture {
                let response = cors.call(request);
                Box::pin(async { response.await.map(ServiceResponse::map_into_boxed_body) })
            };
            Ok(GateService { inner, with_cors: Box::new(with_cors) })
        })
    }
}

#[doc(hidden)]
pub struct GateService<S> {
    inner: Rc<Inner<S>>,
    with_cors: BoxedService,
}

struct Inner<S> {
    gate: Gate,
    builtin: BuiltinApp,
    next: S,
}

impl<S, B> Service<ServiceRequest> for GateService<S>
where
    S: Service<ServiceRequest, Response = ServiceResponse<B>, Error = Error> + 'static,
    B: MessageBody + 'static,
{
    type Response = ServiceResponse;
    type Error = Error;
    type Future = ResponseFuture;

    fn poll_ready(&self, cx: &mut std::task::Context<'_>) -> std::task::Poll<Result<(), Error>> {
        self.inner.next.poll_ready(cx)
    }

    fn call(&self, request: ServiceRequest) -> ResponseFuture {
        let policy = self.inner.gate.policy();
        let access = Access::of(request.headers(), &policy.settings);
        if access == Access::Unmanaged
            || (reserved_paths::skips_cors(request.path())
                && BuiltinApp::handles(&policy, &request))
        {
            return Box::pin(self.inner.clone().handle(policy, request));
        }
        let response = match access.is_granted() {
            true => (self.with_cors)(request),
            false => Box::pin(self.inner.clone().handle(policy, request)),
        };
        Box::pin(async move {
            let mut response = response.await?;
            access.restrict(response.headers_mut());
            Ok(response)
        })
    }
}

impl<S, B> Inner<S>
where
    S: Service<ServiceRequest, Response = ServiceResponse<B>, Error = Error>,
    B: MessageBody + 'static,
{
    async fn handle(
        self: Rc<Self>,
        policy: Arc<Policy>,
        mut request: ServiceRequest,
    ) -> Result<ServiceResponse, Error> {
        if BuiltinApp::handles(&policy, &request) {
            return Box::pin(self.builtin.call(&self.gate, request)).await;
        }

        let (head, payload) = request.parts_mut();
        let auth_request = AuthRequest::new(head.head(), Via::Middleware);
        let mut allowed = match self.gate.decide(&policy, &auth_request, Some(payload)).await {
            Ok(allowed) => allowed,
            Err(denied) => {
                let response = denied.response(&policy, &auth_request);
                return Ok(request.into_response(response));
            }
        };

        let (id, mcp) = (allowed.request_id, allowed.mcp.take());
        let upgrade = match auth_request.is_upgrade && allowed.identity.is_some() {
            true => Watch::new(&self.gate, &allowed, &auth_request)
                .map(|watch| Upgrade::prepare(watch, &allowed, &mut request)),
            false => None,
        };
        if let Some(mcp) = &mcp {
            mcp.adjust_request(request.headers_mut());
        }
        request.extensions_mut().insert(allowed);

        let mut response = self.next.call(request).await?.map_into_boxed_body();
        if let Some(mcp) = mcp {
            response = mcp.adjust_response(response, &self.gate.0.decider.keyring, id);
        }
        response.headers_mut().insert(REQUEST_ID, id.header_value());
        Ok(match upgrade {
            Some(upgrade) if response.status() == StatusCode::SWITCHING_PROTOCOLS => {
                upgrade.open(response)
            }
            Some(upgrade) => watch_event_stream(response, |_| Some(*upgrade.watch)),
            None => watch_event_stream(response, |response| {
                let request = response.request();
                let auth_request = AuthRequest::new(request.head(), Via::Middleware);
                Watch::new(&self.gate, request.extensions().get::<Allowed>()?, &auth_request)
            }),
        })
    }
}

/// A WebSocket upgrade that the gate has allowed. The handler may still refuse it.
struct Upgrade {
    watch: Box<Watch>,
    connection: Rc<LiveConnection>,
    only_protocol: Option<header::HeaderValue>,
}

impl Upgrade {
    fn prepare(watch: Watch, allowed: &Allowed, request: &mut ServiceRequest) -> Self {
        let keep = allowed.route.settings.keep_credential;
        let only_protocol =
            if keep { None } else { credential::remove_websocket_credentials(request.head_mut()) };
        let connection = Rc::<LiveConnection>::default();
        let payload = connection.inbound(request.take_payload());
        request.set_payload(payload);
        Self { watch: Box::new(watch), connection, only_protocol }
    }

    fn open(self, response: ServiceResponse) -> ServiceResponse {
        response.map_body(|head, body| {
            if let Some(protocol) = self.only_protocol {
                head.headers.insert(header::SEC_WEBSOCKET_PROTOCOL, protocol);
            }
            self.watch.start(self.connection, body, Kind::WebSocket)
        })
    }
}

fn watch_event_stream(
    response: ServiceResponse,
    watch: impl FnOnce(&ServiceResponse) -> Option<Watch>,
) -> ServiceResponse {
    let is_stream = response.response().body().size() == BodySize::Stream
        && has_type(response.headers(), "text/event-stream");
    let Some(watch) = is_stream.then(|| watch(&response)).flatten() else { return response };
    response.map_body(|head, body: BoxBody| {
        let compressed = head.headers.contains_key(header::CONTENT_ENCODING);
        watch.start(Rc::default(), body, Kind::EventStream { compressed })
    })
}
