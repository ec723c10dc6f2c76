//! How handlers learn who is calling.

use std::future::{Ready, ready};

use actix_web::{
    FromRequest, HttpMessage, HttpRequest, HttpResponse, dev::Payload, error::InternalError,
};

use crate::{
    config::Auth,
    domain::{Denial, Identity, RequestId},
    gate::{Allowed, AuthRequest, Gate, Via},
};

/// Answers 401 when there is no identity: on a public route, or with no middleware in front.
impl FromRequest for Identity {
    type Error = actix_web::Error;
    type Future = Ready<Result<Self, Self::Error>>;

    fn from_request(request: &HttpRequest, _: &mut Payload) -> Self::Future {
        let extensions = request.extensions();
        let allowed = extensions.get::<Allowed>();
        let identity = allowed.map_or_else(|| extensions.get::<Self>(), |it| it.identity.as_ref());
        ready(identity.cloned().ok_or_else(|| {
            let id = allowed.map_or_else(|| RequestId::at(chrono::Utc::now()), |it| it.request_id);
            let response = Denial::MissingCredential { is_failed_attempt: false }.response(id);
            InternalError::from_response("the request has no identity", response).into()
        }))
    }
}

impl Gate {
    /// For Doorward's own handlers, which the middleware lets by: the caller, or the answer to give.
    pub(crate) async fn require(
        &self,
        request: &HttpRequest,
        id: RequestId,
        auth: Auth,
        scopes: &[&str],
    ) -> Result<Identity, HttpResponse> {
        let policy = self.policy();
        let via = Via::Own(policy.builtin_route(auth, scopes));
        let auth_request = AuthRequest { id, ..AuthRequest::new(request.head(), via) };
        match self.decide(&policy, &auth_request, None).await {
            Ok(allowed) => allowed.identity.ok_or_else(|| {
                Denial::MissingCredential { is_failed_attempt: false }.response(auth_request.id)
            }),
            Err(denied) => Err(denied.response(&policy, &auth_request)),
        }
    }
}
