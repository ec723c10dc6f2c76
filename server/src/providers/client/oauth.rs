//! The client's side of the OAuth code flow, for signing in and for connected accounts.

use std::{sync::Arc, time::Duration};

use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde::{Deserialize, Serialize};
use serde_json::Value;
use tokio::{
    runtime::Handle,
    sync::{RwLock, RwLockWriteGuard},
    time::sleep,
};
use url::Url;

use super::{
    fields::text,
    http::{HttpClient, Reply},
};
use crate::{
    domain::{Denial, Digest, Error, Secret, random_token, text::quoted},
    providers::unavailable,
};

/// How long a user has to finish signing in on the provider's pages.
pub(crate) const ATTEMPT_LIFETIME: Duration = Duration::from_secs(15 * 60);
/// A late response still holds the only copy of the next refresh token, so Doorward keeps waiting
/// for it long after the caller has got a 503.
const LATE_RESPONSE_GRACE: Duration = Duration::from_secs(30);
const UNRESERVED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'_').remove(b'.').remove(b'~');

pub(crate) struct Client {
    pub id: String,
    pub(crate) secret: Option<Secret>,
    /// For refreshing and revoking.
    pub(crate) http: HttpClient,
    /// For redeeming codes. Anybody can trigger that, so it has separate permits and cannot starve
    /// refreshes.
    pub(crate) codes: HttpClient,
}

/// The token refreshes in progress on this node. Shutdown waits for them, because an interrupted
/// refresh loses a single-use token.
#[derive(Clone, Default)]
pub(crate) struct Refreshes(Arc<RwLock<()>>);

/// What the callback needs to know about the request that started the flow.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Attempt {
    pub state: String,
    pub verifier: String,
    pub redirect_uri: String,
}

/// Where, and how, a client authenticates.
#[derive(Clone, Copy)]
pub(crate) struct Endpoint<'a> {
    pub url: &'a Url,
    pub basic_auth: bool,
}

/// A token endpoint's response. Has no `Debug`, so that it cannot be logged by accident.
pub(crate) struct Grant {
    pub access_token: String,
    pub refresh_token: Option<String>,
    pub expires_in: Option<Duration>,
    body: Value,
}

pub(crate) enum GrantError {
    /// The code or refresh token is no longer valid, so retrying cannot help.
    Refused(String),
    Unavailable(Denial),
}

impl Client {
    pub(crate) fn new(
        id: &str,
        secret: Option<&Secret>,
        timeout: Duration,
        runtime: &Handle,
    ) -> Result<Self, Error> {
        let codes = HttpClient::new(timeout, runtime)?;
        Ok(Self {
            id: id.into(),
            secret: secret.cloned(),
            http: codes.with_separate_permits(LATE_RESPONSE_GRACE),
            codes,
        })
    }

    pub(crate) fn authorize_url<'a>(
        &self,
        endpoint: &Url,
        attempt: &Attempt,
        params: impl IntoIterator<Item = (&'a str, &'a str)>,
    ) -> Url {
        let mut url = endpoint.clone();
        url.query_pairs_mut()
            .append_pair("response_type", "code")
            .append_pair("client_id", &self.id)
            .append_pair("redirect_uri", &attempt.redirect_uri)
            .append_pair("state", &attempt.state)
            .append_pair("code_challenge", &URL_SAFE_NO_PAD.encode(Digest::of(&attempt.verifier).0))
            .append_pair("code_challenge_method", "S256")
            .extend_pairs(params.into_iter().filter(|(_, value)| !value.is_empty()));
        url
    }

    pub(crate) async fn redeem(
        &self,
        at: Endpoint<'_>,
        code: &str,
        attempt: &Attempt,
    ) -> Result<Grant, GrantError> {
        let form = [
            ("grant_type", "authorization_code"),
            ("code", code),
            ("code_verifier", &attempt.verifier),
            ("redirect_uri", &attempt.redirect_uri),
        ];
        Grant::read(self.post_with(&self.codes, at, &form).await)
    }

    pub(crate) async fn refresh(&self, at: Endpoint<'_>, token: &str) -> Result<Grant, GrantError> {
        let form = [("grant_type", "refresh_token"), ("refresh_token", token)];
        Grant::read(self.post(at, &form).await)
    }

    pub(crate) async fn post(
        &self,
        at: Endpoint<'_>,
        form: &[(&str, &str)],
    ) -> Result<Reply, String> {
        self.post_with(&self.http, at, form).await
    }

    async fn post_with(
        &self,
        client: &HttpClient,
        at: Endpoint<'_>,
        form: &[(&str, &str)],
    ) -> Result<Reply, String> {
        let mut form = form.to_vec();
        let call = client.send(|http| {
            let request = http.post(at.url.as_str()).header("accept", "application/json");
            let secret = self.secret.as_ref().map(Secret::expose);
            if let Some(secret) = secret.filter(|_| at.basic_auth) {
                let [id, secret] = [&self.id, secret].map(|it| utf8_percent_encode(it, UNRESERVED));
                return request.basic_auth(id, Some(secret)).form(&form);
            }
            form.push(("client_id", &self.id));
            form.extend(secret.map(|secret| ("client_secret", secret)));
            request.form(&form)
        });
        call.await
    }
}

impl Refreshes {
    pub(crate) async fn run<T>(&self, refresh: impl Future<Output = T>) -> T {
        let _running = self.0.read().await;
        refresh.await
    }

    /// Waits for the refreshes in progress. No new one starts while the returned guard is held.
    pub(crate) async fn finish(&self) -> RwLockWriteGuard<'_, ()> {
        self.0.write().await
    }
}

impl Attempt {
    pub(crate) fn new(redirect_uri: String) -> Self {
        Self { state: random_token(), verifier: random_token(), redirect_uri }
    }

    /// Binds an ID token to this attempt, without revealing the verifier.
    pub(crate) fn nonce(&self) -> String {
        URL_SAFE_NO_PAD.encode(Digest::of(format!("nonce {}", self.verifier)).0)
    }
}

impl Grant {
    pub(crate) fn text(&self, name: &str) -> Option<&str> {
        self.body[name].as_str().filter(|text| !text.is_empty())
    }

    pub(crate) fn user(&self) -> &Value {
        &self.body["user"]
    }

    /// Only errors about the grant itself are final. Others, such as a wrong client secret, are the
    /// operator's mistake and must not sign anybody out.
    pub(crate) fn read(reply: Result<Reply, String>) -> Result<Self, GrantError> {
        // The standard one, then two each of WorkOS, GitHub and Slack.
        const FINAL: [&str; 7] = [
            "invalid_grant",
            "mfa_enrollment",
            "sso_required",
            "bad_refresh_token",
            "bad_verification_code",
            "invalid_refresh_token",
            "invalid_code",
        ];
        let failed =
            |why| GrantError::Unavailable(unavailable(format!("the token endpoint: {why}")));
        let reply = reply.map_err(failed)?;
        let (status, body) = (reply.status, reply.json());
        if let Some(access_token) = text(&body["access_token"]).filter(|_| status.is_success()) {
            let life = &body["expires_in"];
            let seconds = life.as_u64().or_else(|| life.as_str()?.parse().ok());
            let expires_in = seconds.map(|it| Duration::from_secs(it.min(u32::MAX.into())));
            return Ok(Self {
                access_token,
                refresh_token: text(&body["refresh_token"]),
                expires_in,
                body,
            });
        }
        let is_definitive = !status.is_server_error() && status != 429;
        Err(match body["error"].as_str().or(body["code"].as_str()) {
            Some(error) if is_definitive && FINAL.contains(&error) => {
                GrantError::Refused(error.into())
            }
            Some(error) => {
                failed(format!("the answer was {status}, with the error {}", quoted(error)))
            }
            None => failed(format!("the answer was {status}, with no token")),
        })
    }
}

impl GrantError {
    /// The callback's denial when its code could not be redeemed.
    pub(crate) fn into_denial(self) -> Denial {
        match self {
            Self::Refused(error) => {
                Denial::BadRequest(format!("the code was refused: {error}").into())
            }
            Self::Unavailable(denial) => denial,
        }
    }
}

/// How long one node may hold the lease for refreshing a token.
pub(crate) fn lease_length(timeout: Duration) -> Duration {
    timeout * 3 + LATE_RESPONSE_GRACE
}

/// Retries storing a refreshed token for at least five minutes, because the old one is already
/// spent.
pub(crate) async fn persist<E, F: Future<Output = Result<(), E>>>(
    save: impl Fn() -> F,
) -> Result<(), E> {
    for _ in 0..600 {
        if save().await.is_ok() {
            return Ok(());
        }
        sleep(Duration::from_millis(500)).await;
    }
    save().await
}
