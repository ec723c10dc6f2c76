//! A request to a sign-in endpoint, with the helpers that the handlers share.

use std::{
    future::{Ready, ready},
    net::IpAddr,
    sync::Arc,
    time::Duration,
};

use actix_web::{
    FromRequest, HttpRequest, HttpResponse, HttpResponseBuilder,
    cookie::{Cookie, SameSite, time},
    dev::Payload,
    http::{StatusCode, header},
    web,
};
use chrono::Utc;

use crate::{
    audit::{Audit, Entry, Folding},
    domain::{Denial, RequestId, text::quoted},
    gate::{AuthRequest, Gate, Policy, REQUEST_ID, Services, Via, host_of},
    providers::{
        cookie_pairs,
        session::{COOKIE, SessionCookie},
    },
    store::{Db, Feed, Keyring, Replica},
};

const MAX_SESSION_COOKIES: usize = 8;

/// The services that the sign-in endpoints use.
pub(super) struct LoginServices {
    pub gate: Gate,
    pub db: Db,
    pub feed: Arc<Feed>,
    pub replica: Arc<Replica>,
    pub keyring: Arc<Keyring>,
    pub audit: Audit,
}

impl LoginServices {
    pub(super) fn new(gate: &Gate) -> Self {
        let Services { store, audit, .. } = gate.services();
        Self {
            gate: gate.clone(),
            db: store.db.clone(),
            feed: store.feed.clone(),
            replica: store.replica.clone(),
            keyring: store.keyring.clone(),
            audit: audit.clone(),
        }
    }
}

pub(super) struct LoginContext {
    pub services: web::Data<LoginServices>,
    pub policy: Arc<Policy>,
    pub request: HttpRequest,
    pub id: RequestId,
}

/// A request's details for the audit log, in a form that can be sent to another thread.
pub(super) struct RequestInfo {
    id: RequestId,
    ip: Option<IpAddr>,
    method: String,
    path: String,
}

impl FromRequest for LoginContext {
    type Error = actix_web::Error;
    type Future = Ready<Result<Self, Self::Error>>;

    fn from_request(request: &HttpRequest, payload: &mut Payload) -> Self::Future {
        let services = web::Data::<LoginServices>::from_request(request, payload).into_inner();
        ready(services.map(|services| Self {
            policy: services.gate.policy(),
            services,
            request: request.clone(),
            id: RequestId::at(Utc::now()),
        }))
    }
}

impl LoginContext {
    pub(super) fn auth_request(&self) -> AuthRequest<'_> {
        AuthRequest { id: self.id, ..AuthRequest::new(self.request.head(), Via::Middleware) }
    }

    pub(super) fn query(&self, name: &str) -> Option<String> {
        let mut pairs = url::form_urlencoded::parse(self.request.query_string().as_bytes());
        pairs.find(|(key, value)| key == name && !value.is_empty()).map(|(_, value)| value.into())
    }

    /// The authorization code in a provider's callback.
    pub(super) fn code(&self) -> Result<String, Denial> {
        match (self.query("error"), self.query("code")) {
            (Some(error), _) => {
                Err(Denial::Forbidden(format!("the provider answered {}", quoted(&error)).into()))
            }
            (None, code) => code.ok_or(Denial::BadRequest("the callback has no `code`".into())),
        }
    }

    pub(super) fn cookies(&self) -> Vec<(String, String)> {
        let mut all = Vec::new();
        for line in self.request.headers().get_all(header::COOKIE) {
            let line = String::from_utf8_lossy(line.as_bytes());
            all.extend(cookie_pairs(&line).map(|(name, value)| (name.into(), value.into())));
        }
        all
    }

    pub(super) fn cookie(&self, name: &str) -> Option<String> {
        self.cookies().into_iter().find(|(key, _)| key == name).map(|(_, value)| value)
    }

    /// There is more than one only if an attacker has planted a cookie next to the real one.
    pub(super) fn session_cookies(&self) -> Vec<SessionCookie> {
        let named = self.cookies().into_iter().filter(|(name, _)| name == COOKIE);
        let keyring = &self.services.keyring;
        named
            .filter_map(|(_, value)| SessionCookie::open(keyring, &value))
            .take(MAX_SESSION_COOKIES)
            .collect()
    }

    /// A zero `max_age` removes the cookie.
    pub(super) fn set_cookie(&self, name: &str, value: &str, max_age: Duration) -> Cookie<'static> {
        Cookie::build(name.to_owned(), value.to_owned())
            .path("/")
            .http_only(true)
            .same_site(SameSite::Lax)
            .secure(self.policy.settings.is_https())
            .max_age(time::Duration::seconds(max_age.as_secs().cast_signed()))
            .finish()
    }

    /// The public URL of `path`. Falling back to `Host` is safe here, because a provider redirects
    /// browsers only to URLs that are registered with it.
    pub(super) fn public_url_of(&self, path: &str) -> String {
        let settings = &self.policy.settings;
        let scheme = if settings.is_https() { "https" } else { "http" };
        let host = host_of(self.request.head()).filter(|host| host.len() <= 260);
        match &settings.public_url {
            Some(url) => format!("{}{path}", url.base()),
            None => format!("{scheme}://{}{path}", host.unwrap_or(settings.listen())),
        }
    }

    /// The public URL of one of Doorward's own endpoints.
    pub(super) fn endpoint_url(&self, path: &str) -> String {
        self.public_url_of(&format!("{}{path}", self.policy.base_path))
    }

    pub(super) fn respond(&self, status: StatusCode) -> HttpResponseBuilder {
        let mut response = HttpResponse::build(status);
        response
            .insert_header((REQUEST_ID, self.id.header_value()))
            .insert_header((header::CACHE_CONTROL, "no-store"))
            .insert_header((header::REFERRER_POLICY, "no-referrer"));
        response
    }

    pub(super) fn redirect(&self, to: &str) -> HttpResponseBuilder {
        let is_post = self.request.method() == "POST";
        let mut response =
            self.respond(if is_post { StatusCode::SEE_OTHER } else { StatusCode::FOUND });
        response.insert_header((header::LOCATION, to));
        response
    }

    /// Runs a handler. A denial is audited and counted like the gate's own.
    pub(super) async fn handle(
        &self,
        handler: impl Future<Output = Result<HttpResponse, Denial>>,
    ) -> HttpResponse {
        handler.await.unwrap_or_else(|denial| {
            let denied = self.services.gate.deny(&self.policy, &self.auth_request(), denial);
            denied.denial.response(self.id)
        })
    }

    pub(super) fn request_info(&self) -> RequestInfo {
        let (method, path) = (self.request.method().to_string(), self.request.path().to_owned());
        RequestInfo { id: self.id, ip: self.auth_request().client(&self.policy), method, path }
    }

    pub(super) fn record(&self, event: &str, provider: &str, user_id: &str) {
        let request_info = self.request_info();
        let entry =
            Entry { provider: Some(provider), user_id: Some(user_id), ..request_info.entry(event) };
        self.services.audit.record(&entry, Folding::Never);
    }
}

impl RequestInfo {
    pub(super) fn entry<'a>(&'a self, event: &'a str) -> Entry<'a> {
        Entry {
            at: Utc::now(),
            event,
            ip: self.ip.map(Into::into),
            method: Some(&self.method),
            path: Some(&self.path),
            request_id: Some(self.id),
            ..Entry::default()
        }
    }
}
