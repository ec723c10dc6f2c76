//! How handlers learn who is calling.

use std::future::{Ready, ready};

use actix_web::{
    FromRequest, HttpMessage, HttpRequest, HttpResponse, dev::Payload, error::InternalError,
};

use super::reserved_paths::Endpoint;
use crate::{
    domain::{Denial, Identity, RequestId},
    gate::{Allowed, AuthRequest, Gate, Via},
};

/// Responds with 401 when there is no identity: on a public route, or with no middleware in front.
impl FromRequest for Identity {
    type Error = actix_web::Error;
    type Future = Ready<Result<Self, Self::Error>>;

    fn from_request(request: &HttpRequest, _: &mut Payload) -> Self::Future {
        let extensions = request.extensions();
        let allowed = extensions.get::<Allowed>();
        let identity = match allowed {
            Some(allowed) => allowed.identity.as_ref(),
            None => extensions.get::<Self>(),
        };
        ready(identity.cloned().ok_or_else(|| {
            let id = allowed.map_or_else(|| RequestId::at(chrono::Utc::now()), |it| it.request_id);
            let response = Denial::MissingCredential { is_failed_attempt: false }.response(id);
            InternalError::from_response("the request has no identity", response).into()
        }))
    }
}

impl Gate {
    /// Decides on a request to a built-in endpoint. Returns the caller, or the response to send.
    pub(crate) async fn require(
        &self,
        request: &HttpRequest,
        id: RequestId,
        endpoint: Endpoint,
    ) -> Result<Identity, HttpResponse> {
        let policy = self.policy();
        let auth_request = AuthRequest {
            id,
            builtin_route: policy.builtin_route(endpoint),
            ..AuthRequest::new(request.head(), Via::Middleware)
        };
        match self.decide(&policy, &auth_request, None).await {
            Ok(allowed) => allowed.identity.ok_or_else(|| {
                Denial::MissingCredential { is_failed_attempt: false }.response(auth_request.id)
            }),
            Err(denied) => Err(denied.response(&policy, &auth_request)),
        }
    }
}
