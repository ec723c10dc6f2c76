//! Middleware for a backend behind the proxy. It accepts only requests that come from Doorward.

use std::{
    future::{Ready, ready},
    str::FromStr,
    sync::Arc,
    task::{Context, Poll},
};

use actix_web::{
    HttpMessage,
    body::MessageBody,
    dev::{Service, ServiceRequest, ServiceResponse, Transform},
    http::header::HeaderMap,
};
use futures_util::future::LocalBoxFuture;
use percent_encoding::percent_decode;

use crate::{
    domain::{Denial, Error, Identity, KeyHash, Principal, Proof, RequestId, Secret},
    gate::REQUEST_ID,
    gateway::identity_headers::{
        EMAIL, KEY_ID, PROVIDER, ROLE, SCOPES, SERVICE_KEY, TENANT_ID, USER_ID,
    },
};

/// Middleware for a service behind `doorward serve`. It needs no database and no [`Gate`].
///
/// It answers 401 unless a request has the service key and names a caller. Handlers then take
/// [`Identity`] as they would behind a [`Gate`], except that it has no `name`, `session_id`,
/// `expires_at` or further roles, which the gateway does not send.
///
/// ```no_run
/// use actix_web::{App, HttpServer, web};
/// use doorward::{Identity, Receiver};
///
/// #[actix_web::main]
/// async fn main() -> std::io::Result<()> {
///     let receiver = Receiver::from_env()?;
///     HttpServer::new(move || {
///         App::new()
///             .wrap(receiver.clone())
///             .route("/hello", web::get().to(async |who: Identity| web::Json(who)))
///     })
///     .bind("127.0.0.1:3000")?
///     .run()
///     .await
/// }
/// ```
///
/// [`Gate`]: crate::Gate
#[derive(Clone, Debug)]
#[must_use]
pub struct Receiver {
    keys: Arc<[Secret]>,
    is_optional: bool,
}

impl Receiver {
    /// Accepts the variable `SERVICE_KEY`, and `SERVICE_KEY_PREVIOUS` if it is set.
    pub fn from_env() -> Result<Self, Error> {
        let read = |name| std::env::var(name).unwrap_or_default();
        Ok(Self::new(&read("SERVICE_KEY"))?.previous(&read("SERVICE_KEY_PREVIOUS")))
    }

    /// Accepts `key`, which must not be empty.
    ///
    /// ```
    /// let receiver = doorward::Receiver::new("the new key")?.previous("the old key");
    /// # Ok::<(), doorward::Error>(())
    /// ```
    pub fn new(key: &str) -> Result<Self, Error> {
        if key.trim().is_empty() {
            return Err(Error::new("SERVICE_KEY is not set: give it the gateway's value"));
        }
        Ok(Self { keys: [Secret::new(key.trim())].into(), is_optional: false })
    }

    /// Accepts `key` too, during a rotation. An empty one counts as none.
    pub fn previous(self, key: &str) -> Self {
        let added = Some(key.trim()).filter(|key| !key.is_empty()).map(Secret::new);
        Self { keys: self.keys.iter().cloned().chain(added).collect(), ..self }
    }

    /// Also lets in the anonymous callers of the gateway's public and optional routes. They still
    /// need the service key, and a handler that takes a plain [`Identity`] still refuses them.
    pub fn optional(self) -> Self {
        Self { is_optional: true, ..self }
    }

    fn admit(&self, headers: &HeaderMap) -> Result<Option<Identity>, Denial> {
        let missing = Denial::MissingCredential { is_failed_attempt: false };
        let offered = only(headers, SERVICE_KEY)?.ok_or(missing.clone())?;
        // All are always compared, so that the time taken does not tell which one matched.
        if !self.keys.iter().fold(false, |known, key| known | key.matches(offered)) {
            return Err(Denial::InvalidToken("the service key is wrong".into()));
        }
        match identity(headers)? {
            None if !self.is_optional => Err(missing),
            identity => Ok(identity),
        }
    }
}

fn identity(headers: &HeaderMap) -> Result<Option<Identity>, Denial> {
    let (user_id, key_id) = (field(headers, USER_ID)?, field(headers, KEY_ID)?);
    let provider = match (field::<String>(headers, PROVIDER)?, &user_id, key_id) {
        (None, None, None) => return Ok(None),
        (Some(_), None, None) => return Err(malformed(USER_ID)),
        // Row-level security joins the provider and the user with a colon.
        (provider, ..) => provider.filter(|it| !it.contains(':')).ok_or(malformed(PROVIDER))?,
    };
    // The hash is a placeholder: only a gate reads it, and this identity is never passed to one.
    let proof = key_id.map_or(Proof::Token, |id| Proof::Key { id, hash: KeyHash([0; 32]) });
    let scopes: String = field(headers, SCOPES)?.unwrap_or_default();
    let principal = Principal {
        user_id,
        email: field(headers, EMAIL)?,
        roles: field(headers, ROLE)?.into_iter().collect(),
        scopes: scopes.split_ascii_whitespace().map(str::to_owned).collect(),
        ..Principal::new(provider.into(), proof)
    };
    Ok(Some(Identity { principal: Arc::new(principal), tenant_id: field(headers, TENANT_ID)? }))
}

fn field<T: FromStr>(headers: &HeaderMap, name: &str) -> Result<Option<T>, Denial> {
    let parse = |value| percent_decode(value).decode_utf8().ok()?.parse().ok();
    only(headers, name)?.map(|value| parse(value).ok_or_else(|| malformed(name))).transpose()
}

/// An empty header counts as absent, because forward-auth proxies may send it that way. A repeated
/// header is an error, because one of the two is not Doorward's.
fn only<'h>(headers: &'h HeaderMap, name: &str) -> Result<Option<&'h [u8]>, Denial> {
    let mut values = headers.get_all(name).map(|value| value.as_bytes());
    match (values.next(), values.next()) {
        (value, None) => Ok(value.filter(|value| !value.is_empty())),
        _ => Err(malformed(name)),
    }
}

fn malformed(name: &str) -> Denial {
    Denial::MalformedCredential(format!("{name} is missing, repeated or unreadable").into())
}

impl<S, B> Transform<S, ServiceRequest> for Receiver
where
    S: Service<ServiceRequest, Response = ServiceResponse<B>, Error = actix_web::Error> + 'static,
    B: MessageBody + 'static,
{
    type Response = ServiceResponse;
    type Error = actix_web::Error;
    type Transform = ReceiverService<S>;
    type InitError = ();
    type Future = Ready<Result<Self::Transform, ()>>;

    fn new_transform(&self, next: S) -> Self::Future {
        ready(Ok(ReceiverService { receiver: self.clone(), next }))
    }
}

#[doc(hidden)]
pub struct ReceiverService<S> {
    receiver: Receiver,
    next: S,
}

impl<S, B> Service<ServiceRequest> for ReceiverService<S>
where
    S: Service<ServiceRequest, Response = ServiceResponse<B>, Error = actix_web::Error> + 'static,
    B: MessageBody + 'static,
{
    type Response = ServiceResponse;
    type Error = actix_web::Error;
    type Future = LocalBoxFuture<'static, Result<ServiceResponse, Self::Error>>;

    fn poll_ready(&self, cx: &mut Context<'_>) -> Poll<Result<(), Self::Error>> {
        self.next.poll_ready(cx)
    }

    fn call(&self, mut request: ServiceRequest) -> Self::Future {
        match self.receiver.admit(request.headers()) {
            Ok(identity) => {
                // So that no handler can log it or pass it on.
                request.headers_mut().remove(SERVICE_KEY);
                if let Some(identity) = identity {
                    request.extensions_mut().insert(identity);
                }
                let response = self.next.call(request);
                Box::pin(async { response.await.map(ServiceResponse::map_into_boxed_body) })
            }
            Err(denial) => {
                let given = field(request.headers(), REQUEST_ID.as_str()).ok().flatten();
                let id = given.unwrap_or_else(|| RequestId::at(chrono::Utc::now()));
                tracing::info!(request_id = %id, cause = %denial.cause(), "refused a request");
                Box::pin(ready(Ok(request.into_response(denial.response(id)))))
            }
        }
    }
}
