//! The actix middleware: CORS, the decision, and the watch over whatever stays open.

use std::{rc::Rc, sync::Arc};

use actix_web::{
    Error, HttpMessage,
    body::{BodySize, BoxBody, MessageBody},
    dev::{Service, ServiceRequest, ServiceResponse, Transform},
    http::{StatusCode, header},
};
use futures_util::future::LocalBoxFuture;

use super::{
    cors,
    cors::Access,
    own_app::{Endpoints, OwnApp},
    own_paths,
};
use crate::{
    gate::{Allowed, Gate, Inquiry, Policy, REQUEST_ID, Via, decision::credential, watch::Watch},
    headers::has_type,
    live::{Kind, Wire},
};

type Answer = LocalBoxFuture<'static, Result<ServiceResponse, Error>>;
type Boxed = Box<dyn Fn(ServiceRequest) -> Answer>;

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
        let door =
            Rc::new(Door { gate: self.gate.clone(), own: OwnApp::new(self.endpoints), next });
        Box::pin(async move {
            let behind_cors = door.clone();
            let enter =
                move |request| behind_cors.clone().enter(behind_cors.gate.policy(), request);
            let cors = cors::layer().new_transform(actix_web::dev::fn_service(enter)).await?;
            let with_cors = move |request| -> Answer {
                let answer = cors.call(request);
                Box::pin(async { answer.await.map(ServiceResponse::map_into_boxed_body) })
            };
            Ok(GateService { door, with_cors: Box::new(with_cors) })
        })
    }
}

#[doc(hidden)]
pub struct GateService<S> {
    door: Rc<Door<S>>,
    with_cors: Boxed,
}

struct Door<S> {
    gate: Gate,
    own: OwnApp,
    next: S,
}

impl<S, B> Service<ServiceRequest> for GateService<S>
where
    S: Service<ServiceRequest, Response = ServiceResponse<B>, Error = Error> + 'static,
    B: MessageBody + 'static,
{
    type Response = ServiceResponse;
    type Error = Error;
    type Future = Answer;

    fn poll_ready(&self, cx: &mut std::task::Context<'_>) -> std::task::Poll<Result<(), Error>> {
        self.door.next.poll_ready(cx)
    }

    fn call(&self, request: ServiceRequest) -> Answer {
        let policy = self.door.gate.policy();
        let access = Access::of(request.headers(), &policy.settings);
        if access == Access::Unmanaged
            || (own_paths::skips_cors(request.path()) && OwnApp::claims(&policy, &request))
        {
            return Box::pin(self.door.clone().enter(policy, request));
        }
        let answer = match access.is_granted() {
            true => (self.with_cors)(request),
            false => Box::pin(self.door.clone().enter(policy, request)),
        };
        Box::pin(async move {
            let mut response = answer.await?;
            access.restrict(response.headers_mut());
            Ok(response)
        })
    }
}

impl<S, B> Door<S>
where
    S: Service<ServiceRequest, Response = ServiceResponse<B>, Error = Error>,
    B: MessageBody + 'static,
{
    async fn enter(
        self: Rc<Self>,
        policy: Arc<Policy>,
        mut request: ServiceRequest,
    ) -> Result<ServiceResponse, Error> {
        if OwnApp::claims(&policy, &request) {
            return Box::pin(self.own.call(&self.gate, request)).await;
        }

        let (head, payload) = request.parts_mut();
        let inquiry = Inquiry::new(head.head(), Via::Middleware);
        let mut allowed = match self.gate.decide(&policy, &inquiry, Some(payload)).await {
            Ok(allowed) => allowed,
            Err(refusal) => {
                let answer = refusal.answer(&policy, &inquiry);
                return Ok(request.into_response(answer));
            }
        };

        let (id, mcp) = (allowed.request_id, allowed.mcp.take());
        let socket = match inquiry.is_upgrade && allowed.identity.is_some() {
            true => Watch::new(&self.gate, &allowed, &inquiry)
                .map(|watch| Socket::prepare(watch, &allowed, &mut request)),
            false => None,
        };
        if let Some(mcp) = &mcp {
            mcp.adjust_request(request.headers_mut());
        }
        request.extensions_mut().insert(allowed);

        let mut response = self.next.call(request).await?.map_into_boxed_body();
        if let Some(mcp) = mcp {
            response = mcp.adjust_response(response, &self.gate.0.store.keyring, id);
        }
        response.headers_mut().insert(REQUEST_ID, id.header_value());
        Ok(match socket {
            Some(socket) if response.status() == StatusCode::SWITCHING_PROTOCOLS => {
                socket.open(response)
            }
            Some(socket) => watch_event_stream(response, |_| Some(*socket.watch)),
            None => watch_event_stream(response, |response| {
                let request = response.request();
                let inquiry = Inquiry::new(request.head(), Via::Middleware);
                Watch::new(&self.gate, request.extensions().get::<Allowed>()?, &inquiry)
            }),
        })
    }
}

/// An upgrade that has been allowed, and that the handler may yet refuse.
struct Socket {
    watch: Box<Watch>,
    wire: Rc<Wire>,
    only_protocol: Option<header::HeaderValue>,
}

impl Socket {
    fn prepare(watch: Watch, allowed: &Allowed, request: &mut ServiceRequest) -> Self {
        let keep = allowed.route.settings.keep_credential;
        let only_protocol =
            if keep { None } else { credential::remove_stand_ins(request.head_mut()) };
        let wire = Rc::<Wire>::default();
        let payload = wire.inbound(request.take_payload());
        request.set_payload(payload);
        Self { watch: Box::new(watch), wire, only_protocol }
    }

    fn open(self, response: ServiceResponse) -> ServiceResponse {
        response.map_body(|head, body| {
            if let Some(protocol) = self.only_protocol {
                head.headers.insert(header::SEC_WEBSOCKET_PROTOCOL, protocol);
            }
            self.watch.start(self.wire, body, Kind::WebSocket)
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
