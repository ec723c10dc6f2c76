//! WorkOS's user management API, which is like OAuth but speaks JSON and has no ID token.

use std::{collections::BTreeMap, sync::Arc};

use futures_util::future::BoxFuture;
use serde_json::{Value, json};
use tokio::runtime::Handle;
use url::Url;

use crate::{
    config::WorkosSettings,
    domain::{Denial, Error, Principal},
    providers::{
        HttpClient,
        client::{
            fields::{full_name, text},
            oauth::{Attempt, Client, Grant, GrantError},
        },
        kinds::jwt::{Jwt, Token},
        session::{Authority, Callback, GrantPurpose, Record, check_revocation_response},
    },
};

pub(super) struct AuthKit {
    /// Ends in `/user_management`.
    api: Url,
    client: Client,
    params: BTreeMap<String, String>,
    tokens: Arc<Jwt>,
}

impl AuthKit {
    pub(super) fn new(
        settings: &WorkosSettings,
        tokens: Arc<Jwt>,
        runtime: &Handle,
    ) -> Result<Self, Error> {
        let mut params = settings.params.clone();
        // WorkOS wants exactly one of these three.
        if !params.contains_key("connection_id") && !params.contains_key("organization_id") {
            params.entry("provider".into()).or_insert("authkit".into());
        }
        let api = Url::parse(&format!("{}/user_management", settings.api()));
        Ok(Self {
            api: api.map_err(|why| Error::new(format!("`api_url` is not valid: {why}")))?,
            client: Client::new(
                &settings.client_id,
                settings.api_key.as_ref(),
                settings.timeout.0,
                runtime,
            )?,
            params,
            tokens,
        })
    }

    fn url(&self, path: &str) -> Url {
        let mut url = self.api.clone();
        url.set_path(&format!("{}/{path}", self.api.path()));
        url
    }

    async fn authenticate(
        &self,
        client: &HttpClient,
        mut body: Value,
    ) -> Result<Grant, GrantError> {
        body["client_id"] = json!(self.client.id);
        if let Some(key) = &self.client.secret {
            body["client_secret"] = json!(key.expose());
        }
        Grant::read(client.send(|http| http.post(self.url("authenticate")).json(&body)).await)
    }
}

impl Authority for AuthKit {
    fn authorize_url<'a>(&'a self, attempt: &'a Attempt) -> BoxFuture<'a, Result<Url, Denial>> {
        let params = self.params.iter().map(|(name, value)| (&**name, &**value));
        let url = self.client.authorize_url(&self.url("authorize"), attempt, params);
        Box::pin(async { Ok(url) })
    }

    fn redeem<'a>(&'a self, callback: &'a Callback) -> BoxFuture<'a, Result<Grant, GrantError>> {
        Box::pin(self.authenticate(
            &self.client.codes,
            json!({
                "grant_type": "authorization_code",
                "code": callback.code,
                "code_verifier": callback.attempt.verifier,
            }),
        ))
    }

    fn refresh<'a>(&'a self, token: &'a str) -> BoxFuture<'a, Result<Grant, GrantError>> {
        Box::pin(self.authenticate(
            &self.client.http,
            json!({ "grant_type": "refresh_token", "refresh_token": token }),
        ))
    }

    fn identify<'a>(
        &'a self,
        grant: &'a Grant,
        _: GrantPurpose<'a>,
    ) -> BoxFuture<'a, Result<Option<Principal>, Denial>> {
        Box::pin(async {
            let signed = self.tokens.read(&Token::parse(&grant.access_token)?).await?;
            let email = text(&grant.user()["email"]).or(signed.email);
            let email = email.filter(|_| grant.user()["email_verified"] != false);
            Ok(Some(Principal { email, name: full_name(grant.user()).or(signed.name), ..signed }))
        })
    }

    fn revoke<'a>(&'a self, record: &'a Record) -> BoxFuture<'a, Result<(), Denial>> {
        Box::pin(async {
            let (Some(key), Some(id)) = (&self.client.secret, &record.sid) else { return Ok(()) };
            let (url, body) = (self.url("sessions/revoke"), json!({ "session_id": id }));
            let call =
                self.client.http.send(|http| http.post(url).bearer_auth(key.expose()).json(&body));
            check_revocation_response(call.await)
        })
    }

    fn logout_url(&self, record: &Record, return_to: Option<&str>) -> Option<Url> {
        let mut url = self.url("sessions/logout");
        url.query_pairs_mut()
            .append_pair("session_id", record.sid.as_ref()?)
            .extend_pairs(return_to.map(|to| ("return_to", to)));
        Some(url)
    }

    fn sid_ends_with_session(&self) -> bool {
        true
    }
}
