//! OpenID Connect's code flow.

use std::sync::Arc;

use chrono::Utc;
use futures_util::future::BoxFuture;
use serde_json::Value;
use tokio::runtime::Handle;
use url::Url;

use super::discovery::{Discovery, Document};
use crate::{
    config::HttpUrl,
    domain::{Denial, Error, Principal, TenantRef},
    providers::{
        client::oauth::{Attempt, Client, Endpoint, Grant, GrantError},
        kinds::jwt::Token,
        session::{Authority, Callback, GrantPurpose, Record, check_revocation_response},
        unavailable,
    },
};

/// Servers refuse a URL much longer than this.
const MAX_HINT_LEN: usize = 4096;

pub(super) struct RelyingParty {
    pub discovery: Arc<Discovery>,
    pub client: Client,
}

impl RelyingParty {
    pub(super) fn new(
        client_id: &str,
        discovery: Arc<Discovery>,
        runtime: &Handle,
    ) -> Result<Self, Error> {
        let settings = &discovery.settings;
        let client =
            Client::new(client_id, settings.client_secret.as_ref(), settings.timeout.0, runtime)?;
        Ok(Self { discovery, client })
    }

    fn scope(&self, document: &Document) -> String {
        let mut scopes: Vec<&str> =
            self.discovery.settings.scopes.iter().map(String::as_str).collect();
        if scopes.is_empty() {
            scopes = vec!["email", "profile", "offline_access"];
            scopes.retain(|scope| match &document.scopes_supported {
                Some(offered) => offered.iter().any(|it| it == scope),
                None => *scope != "offline_access",
            });
        }
        scopes.retain(|scope| *scope != "openid");
        scopes.insert(0, "openid");
        scopes.join(" ")
    }

    async fn token_endpoint(&self) -> Result<(&Document, Endpoint<'_>), GrantError> {
        let document = &self.discovery.get().await.map_err(GrantError::Unavailable)?.document;
        let endpoint = document.endpoint(&document.token_endpoint);
        let missing = || GrantError::Unavailable(unavailable("the provider has no token endpoint"));
        Ok((document, endpoint.ok_or_else(missing)?))
    }

    async fn read_id_token(
        &self,
        text: &str,
        grant: &Grant,
        purpose: GrantPurpose<'_>,
    ) -> Result<Principal, Denial> {
        let discovered = self.discovery.get().await?;
        let mut token = Token::parse(text)?;
        discovered.tokens.check_issuer_and_signature(&token).await?;
        let invalid = |cause: &'static str| Err(Denial::InvalidToken(cause.into()));
        let id = &*self.client.id;
        if !token.list("aud").contains(&id) || token.text("azp").is_some_and(|party| party != id) {
            return invalid("the ID token was issued for another client");
        }
        if let GrantPurpose::SignIn(attempt) = purpose
            && token.text("nonce") != Some(&attempt.nonce())
        {
            return invalid("the ID token's nonce is not this sign-in's");
        }

        let is_complete = self.add_user_info(&mut token, &discovered.document, grant).await?;
        // RFC 6749 lets a provider leave out a scope that has not changed.
        let previous_scope = match purpose {
            GrantPurpose::Refresh(record) => record.granted_scope.as_deref(),
            GrantPurpose::SignIn(_) => None,
        };
        if let Some(scope) = grant.text("scope").or(previous_scope) {
            token.claims.entry("scope").or_insert(scope.into());
        }
        let mut user =
            discovered.tokens.verifier.principal(&self.discovery.provider, &token, Utc::now())?;
        // Keep the previous tenant, or the user would escape that tenant's suspension.
        if let GrantPurpose::Refresh(record) = purpose
            && !is_complete
            && matches!(user.tenant, TenantRef::None)
        {
            user.tenant = record.tenant();
        }
        Ok(user)
    }

    /// Adds claims from the userinfo endpoint, since some providers put little more than `sub` in
    /// the ID token. Returns false if the endpoint refused the access token.
    async fn add_user_info(
        &self,
        token: &mut Token<'_>,
        document: &Document,
        grant: &Grant,
    ) -> Result<bool, Denial> {
        let settings = &self.discovery.settings;
        let wanted =
            [Some("email"), settings.tenant_claim.as_deref(), settings.role_claim.as_deref()];
        let lacks_any = wanted.into_iter().flatten().any(|name| token.claim(name).is_none());
        let Some(url) = document.userinfo_endpoint.as_ref().filter(|_| lacks_any) else {
            return Ok(true);
        };

        let reply = self
            .discovery
            .http
            .send(|http| http.get(url.as_str()).bearer_auth(&grant.access_token));
        let reply =
            reply.await.map_err(|why| unavailable(format!("the userinfo endpoint: {why}")))?;
        match (reply.status.as_u16(), reply.json()) {
            // The endpoint refuses an access token that was issued for an API. That is not an
            // error.
            (401 | 403, _) => Ok(false),
            (200, Value::Object(info)) if info.get("sub") == token.claims.get("sub") => {
                let signed = std::mem::replace(&mut token.claims, info);
                token.claims.extend(signed);
                Ok(true)
            }
            (200, _) => Err(unavailable("the userinfo endpoint's answer is not this user's JSON")),
            _ => Err(unavailable(format!("the userinfo endpoint answered {}", reply.status))),
        }
    }
}

impl Authority for RelyingParty {
    fn authorize_url<'a>(&'a self, attempt: &'a Attempt) -> BoxFuture<'a, Result<Url, Denial>> {
        Box::pin(async {
            let document = &self.discovery.get().await?.document;
            let endpoint = document.authorization_endpoint.as_ref();
            let endpoint =
                endpoint.ok_or(unavailable("the provider has no authorization endpoint"))?;
            let (scope, nonce) = (self.scope(document), attempt.nonce());
            let params =
                self.discovery.settings.params.iter().map(|(name, value)| (&**name, &**value));
            let params = params.chain([("scope", &*scope), ("nonce", &*nonce)]);
            Ok(self.client.authorize_url(endpoint, attempt, params))
        })
    }

    fn redeem<'a>(&'a self, callback: &'a Callback) -> BoxFuture<'a, Result<Grant, GrantError>> {
        Box::pin(async {
            let (document, endpoint) = self.token_endpoint().await?;
            // RFC 9207: with several providers, one must not be handed another's code.
            let is_foreign = match &callback.issuer {
                Some(issuer) => *issuer != document.issuer,
                None => document.authorization_response_iss_parameter_supported,
            };
            if is_foreign {
                return Err(GrantError::Refused("it does not come from this issuer".into()));
            }
            self.client.redeem(endpoint, &callback.code, &callback.attempt).await
        })
    }

    fn refresh<'a>(&'a self, token: &'a str) -> BoxFuture<'a, Result<Grant, GrantError>> {
        Box::pin(async { self.client.refresh(self.token_endpoint().await?.1, token).await })
    }

    fn identify<'a>(
        &'a self,
        grant: &'a Grant,
        purpose: GrantPurpose<'a>,
    ) -> BoxFuture<'a, Result<Option<Principal>, Denial>> {
        Box::pin(async move {
            let Some(text) = grant.text("id_token") else { return Ok(None) };
            self.read_id_token(text, grant, purpose).await.map(Some)
        })
    }

    fn revoke<'a>(&'a self, record: &'a Record) -> BoxFuture<'a, Result<(), Denial>> {
        Box::pin(async {
            let document = &self.discovery.get().await?.document;
            let endpoint = document.endpoint(&document.revocation_endpoint);
            let Some((endpoint, token)) = endpoint.zip(record.refresh_token.as_deref()) else {
                return Ok(());
            };
            let form = [("token", token), ("token_type_hint", "refresh_token")];
            check_revocation_response(self.client.post(endpoint, &form).await)
        })
    }

    fn logout_url(&self, record: &Record, return_to: Option<&str>) -> Option<Url> {
        let mut url =
            Url::clone(self.discovery.discovered()?.document.end_session_endpoint.as_ref()?);
        let hint = record.id_token.as_ref().filter(|token| token.len() <= MAX_HINT_LEN);
        url.query_pairs_mut()
            .append_pair("client_id", &self.client.id)
            .extend_pairs(hint.map(|token| ("id_token_hint", token)))
            .extend_pairs(return_to.map(|to| ("post_logout_redirect_uri", to)));
        Some(url)
    }
}

impl Document {
    fn endpoint<'a>(&self, url: &'a Option<HttpUrl>) -> Option<Endpoint<'a>> {
        let methods = self.token_endpoint_auth_methods_supported.as_ref();
        let basic_auth = methods.is_none_or(|all| all.iter().any(|it| it == "client_secret_basic"));
        Some(Endpoint { url: url.as_ref()?, basic_auth })
    }
}
