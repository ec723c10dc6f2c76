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

use super::{fields::text, http::Reply};
use crate::{
    domain::{Denial, Digest, Error, Secret, random_token, text::quoted},
    providers::{HttpClient, unavailable},
};

/// How long a person has for the provider's pages.
pub(crate) const ATTEMPT_LIFE: Duration = Duration::from_secs(15 * 60);
/// A late answer still holds the only copy of the next refresh token, so it is waited for well
/// after the caller has been told 503.
const LATE_ANSWER: Duration = Duration::from_secs(30);
const UNRESERVED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'_').remove(b'.').remove(b'~');

pub(crate) struct Client {
    pub id: String,
    pub(crate) secret: Option<Secret>,
    /// For refreshing and revoking.
    pub(crate) http: HttpClient,
    /// For redeeming codes. Anybody can cause that, so it must not use up the turns of refreshes.
    pub(crate) codes: HttpClient,
}

/// The refreshes under way on this node. One that is cut short loses a single-use token.
#[derive(Clone, Default)]
pub(crate) struct Refreshes(Arc<RwLock<()>>);

/// What a callback must know of the request that began it.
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

/// A token endpoint's answer. Has no `Debug`, so that it cannot be logged by accident.
pub(crate) struct Grant {
    pub access_token: String,
    pub refresh_token: Option<String>,
    pub expires_in: Option<Duration>,
    body: Value,
}

pub(crate) enum GrantError {
    /// The code or refresh token is dead, and trying again cannot help.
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
        Ok(Self { id: id.into(), secret: secret.cloned(), http: codes.apart(LATE_ANSWER), codes })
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

    /// Waits for those under way. No other begins while the result is held.
    pub(crate) async fn finish(&self) -> RwLockWriteGuard<'_, ()> {
        self.0.write().await
    }
}

impl Attempt {
    pub(crate) fn new(redirect_uri: String) -> Self {
        Self { state: random_token(), verifier: random_token(), redirect_uri }
    }

    /// Ties an ID token to this attempt, and gives nothing of the verifier away.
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

    /// Only the errors that blame the grant are final. A wrong client secret is the operator's
    /// fault, and must sign nobody out.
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
        let is_verdict = !status.is_server_error() && status != 429;
        Err(match body["error"].as_str().or(body["code"].as_str()) {
            Some(error) if is_verdict && FINAL.contains(&error) => {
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
    /// What a callback answers when its code could not be redeemed.
    pub(crate) fn into_denial(self) -> Denial {
        match self {
            Self::Refused(error) => {
                Denial::BadRequest(format!("the code was refused: {error}").into())
            }
            Self::Unavailable(denial) => denial,
        }
    }
}

/// For how long one node may keep the others from refreshing a token.
pub(crate) fn lease_length(timeout: Duration) -> Duration {
    timeout * 3 + LATE_ANSWER
}

/// Tries to store a refreshed token for five minutes or more, since its predecessor is spent.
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
