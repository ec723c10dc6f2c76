//! The actix middleware: CORS, the decision, and the watch over whatever stays open.

use std::{
    pin::pin,
    rc::Rc,
    task::{Context, Poll},
};

use actix_web::{
    Error, HttpMessage,
    body::{BoxBody, MessageBody},
    dev::{Service, ServiceRequest, ServiceResponse, Transform},
    error::InternalError,
    http::{StatusCode, header, header::HeaderValue},
};
use futures_util::future::LocalBoxFuture;

use super::{
    app_response,
    builtin_app::{BuiltinApp, Endpoints},
    cors::Cors,
};
use crate::{
    config::CredentialPlace,
    domain::RequestId,
    gate::{Allowed, AuthRequest, Gate, Mode, Policy, Via, mcp::Exchange, watch::Watch},
    live::{Kind, LiveConnection},
};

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
        let (gate, builtin) = (Rc::new(self.gate.clone()), BuiltinApp::new(self.endpoints));
        Box::pin(std::future::ready(Ok(GateService(Rc::new(Inner { gate, builtin, next })))))
    }
}

#[doc(hidden)]
pub struct GateService<S>(Rc<Inner<S>>);

struct Inner<S> {
    /// In an `Rc`, so that a request can hold it without touching a count that all workers share.
    gate: Rc<Gate>,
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
    type Future = LocalBoxFuture<'static, Result<ServiceResponse, Error>>;

    fn poll_ready(&self, cx: &mut Context<'_>) -> Poll<Result<(), Error>> {
        self.0.next.poll_ready(cx)
    }

    fn call(&self, request: ServiceRequest) -> Self::Future {
        Box::pin(self.0.clone().handle(request))
    }
}

impl<S, B> Inner<S>
where
    S: Service<ServiceRequest, Response = ServiceResponse<B>, Error = Error>,
    B: MessageBody + 'static,
{
    async fn handle(self: Rc<Self>, mut request: ServiceRequest) -> Result<ServiceResponse, Error> {
        let policy = self.gate.policy();
        let endpoint = BuiltinApp::endpoint(&policy, &request);
        let cors = match endpoint {
            Some(endpoint) if endpoint.skips_cors() => Cors::Unmanaged,
            _ => Cors::of(request.headers(), &policy.settings),
        };
        let app_does_cors = policy.settings.cors.passthrough && endpoint.is_none();
        if !app_does_cors && let Some(response) = cors.preflight(request.head()) {
            return Ok(request.into_response(response));
        }
        if endpoint.is_some() {
            let mut response = Box::pin(self.builtin.call(&self.gate, request)).await?;
            cors.apply(response.headers_mut());
            return Ok(response);
        }

        // Only what is needed after the handler outlives this block, which keeps the future small.
        let (mut watch, follow_up) = {
            let (head, payload) = request.parts_mut();
            let auth_request = AuthRequest::new(head.head(), Via::Middleware);
            let allowed = match self.gate.decide(&policy, &auth_request, Some(payload)).await {
                Ok(allowed) => allowed,
                Err(denied) => {
                    let mut response = denied.response(&policy, &auth_request);
                    cors.apply(response.headers_mut());
                    return Ok(request.into_response(response));
                }
            };
            let watch = Watch::new(&self.gate, &policy, &allowed, &auth_request, &head.head().uri);
            let is_upgrade = auth_request.is_upgrade;
            (watch, prepare(&mut request, allowed, &policy, is_upgrade))
        };
        // A long request must not keep old settings alive after a reload.
        drop(policy);

        let handler = pin!(self.next.call(request));
        let response = match &mut watch {
            None => handler.await?,
            // The handler has the request, so an error is the only way left to send a response.
            Some(watch) => watch.wait_for(handler).await.map_err(|mut denied| {
                cors.apply(denied.headers_mut());
                InternalError::from_response("access ended before the response", *denied)
            })??,
        };
        let mut response = self.finish(response.map_into_boxed_body(), follow_up, watch);
        if !app_does_cors {
            cors.apply(response.headers_mut());
        }
        Ok(response)
    }

    fn finish(
        &self,
        mut response: ServiceResponse,
        FollowUp { id, is_preflight, mcp, only_protocol, socket }: FollowUp,
        watch: Option<Watch>,
    ) -> ServiceResponse {
        if let Some(mcp) = mcp {
            response = mcp.adjust_response(response, &self.gate.decider().keyring, id);
        }
        if is_preflight {
            // An app that treats every method alike would otherwise give its data to anyone.
            response = response.map_body(|_, _| BoxBody::new(()));
        }
        app_response::add_request_id(response.headers_mut(), id);
        let is_switching = response.status() == StatusCode::SWITCHING_PROTOCOLS;
        if let Some(protocol) = only_protocol.filter(|_| is_switching) {
            response.headers_mut().insert(header::SEC_WEBSOCKET_PROTOCOL, protocol);
        }
        let Some(watch) = watch else { return response };
        if let Some(socket) = socket.filter(|_| is_switching) {
            return response.map_body(|_, body| watch.start(socket, body, Kind::WebSocket));
        }
        app_response::keep_from_shared_caches(response.headers_mut());
        response.map_body(|head, body| watch.follow_body(&head.headers, body))
    }
}

/// What is left to do once the app's handler has responded.
struct FollowUp {
    id: RequestId,
    is_preflight: bool,
    mcp: Option<Box<Exchange>>,
    /// The subprotocol to echo, if the credential was the only one offered.
    only_protocol: Option<HeaderValue>,
    socket: Option<Rc<LiveConnection>>,
}

/// Makes an allowed request ready for the app's handler.
fn prepare(
    request: &mut ServiceRequest,
    mut allowed: Allowed,
    policy: &Policy,
    is_upgrade: bool,
) -> FollowUp {
    let only_protocol = match cleans_target(policy, &allowed, is_upgrade) {
        true => allowed.credential_filter().clean_target(request.head_mut()),
        false => None,
    };
    let mcp = allowed.mcp.take();
    if let Some(mcp) = &mcp {
        mcp.adjust_request(request.headers_mut());
    }
    let socket = (is_upgrade && allowed.identity.is_some()).then(|| tap_inbound(request));
    let (id, is_preflight) = (allowed.request_id, allowed.is_preflight);
    request.extensions_mut().insert(allowed);
    FollowUp { id, is_preflight, mcp, only_protocol, socket }
}

/// Whether to remove credentials from the query and the subprotocols. A library's handlers share
/// the process with the gate and see all headers anyway. There, only a credential that the gate read
/// from the URL is removed, to keep it out of access logs.
fn cleans_target(policy: &Policy, allowed: &Allowed, is_upgrade: bool) -> bool {
    let presented = allowed.presented.as_ref();
    policy.mode == Mode::Gateway
        || presented.is_some_and(|it| is_upgrade || it.place == CredentialPlace::Query)
}

/// Puts the watch between a WebSocket's client and its handler.
fn tap_inbound(request: &mut ServiceRequest) -> Rc<LiveConnection> {
    let connection = Rc::<LiveConnection>::default();
    let payload = connection.inbound(request.take_payload());
    request.set_payload(payload);
    connection
}
