//! Doorward's built-in endpoints, as a separate actix app.
//!
//! Their requests skip the decision. If they went through the application's router, a guard or a
//! rewrite there could send one, unchecked, to an application handler.

use actix_http::Request;
use actix_service::{
    IntoServiceFactory, Service, ServiceFactory,
    boxed::{self, BoxService},
};
use actix_web::{
    App, Error, HttpMessage,
    dev::{ServiceRequest, ServiceResponse},
    error::ErrorInternalServerError,
    web::ServiceConfig,
};
use tokio::sync::OnceCell;

use super::reserved_paths::{Endpoint, RESOURCE_NAME};
use crate::gate::{Gate, Mode, Policy};

/// Passed in by `mount.rs`, because the gate knows nothing of the admin API or sign-in.
pub(super) type Endpoints = fn(&mut ServiceConfig, &Gate);

pub(super) struct BuiltinApp {
    endpoints: Endpoints,
    /// Built on the first request, so that it costs nothing in an app that does not mount them.
    service: OnceCell<BoxService<Request, ServiceResponse, Error>>,
}

impl BuiltinApp {
    pub(super) fn new(endpoints: Endpoints) -> Self {
        Self { endpoints, service: OnceCell::new() }
    }

    /// Whether the request is for a built-in endpoint. In library mode, [`Gate::routes`] must also
    /// be mounted, and no earlier route of the app may match the path.
    pub(super) fn endpoint(policy: &Policy, request: &ServiceRequest) -> Option<Endpoint> {
        let endpoint = policy.reserved_paths.endpoint(request.path())?;
        let resource = || request.resource_map().match_name(request.match_info().as_str());
        let is_mounted = policy.mode == Mode::Gateway || resource() == Some(RESOURCE_NAME);
        is_mounted.then_some(endpoint)
    }

    pub(super) async fn call(
        &self,
        gate: &Gate,
        mut request: ServiceRequest,
    ) -> Result<ServiceResponse, Error> {
        let build = async || {
            let app = App::new().configure(|config| (self.endpoints)(config, gate));
            app.into_factory().new_service(request.app_config().clone()).await.map(boxed::service)
        };
        let service = self.service.get_or_try_init(build).await;
        let service =
            service.map_err(|()| ErrorInternalServerError("the endpoints did not start"))?;

        let mut copy = Request::with_payload(request.take_payload());
        *copy.head_mut() = request.head().clone();
        let (_, response) = service.call(copy).await?.into_parts();
        Ok(request.into_response(response))
    }
}
