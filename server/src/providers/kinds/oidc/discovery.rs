//! The provider's discovery document. A node starts without it, and retries until it has it.

use std::{
    sync::{Arc, OnceLock, Weak},
    time::Duration,
};

use parking_lot::Mutex;
use serde::Deserialize;
use tokio::runtime::Handle;

use crate::{
    config::{HttpUrl, OidcSettings},
    domain::{Denial, Error, text::quoted},
    providers::{HttpClient, Provider, SingleFlight, kinds::jwt::Jwt, unavailable},
};

const RETRY: Duration = Duration::from_secs(10);

pub(super) struct Discovery {
    pub provider: Arc<str>,
    pub settings: OidcSettings,
    pub http: HttpClient,
    runtime: Handle,
    discovered: OnceLock<Discovered>,
    single_flight: SingleFlight<(), ()>,
    last_error: Mutex<Option<String>>,
}

pub(super) struct Discovered {
    pub document: Document,
    pub tokens: Jwt,
}

#[derive(Deserialize)]
pub(super) struct Document {
    pub issuer: String,
    jwks_uri: HttpUrl,
    pub authorization_endpoint: Option<HttpUrl>,
    pub token_endpoint: Option<HttpUrl>,
    pub userinfo_endpoint: Option<HttpUrl>,
    pub revocation_endpoint: Option<HttpUrl>,
    pub end_session_endpoint: Option<HttpUrl>,
    pub scopes_supported: Option<Vec<String>>,
    pub token_endpoint_auth_methods_supported: Option<Vec<String>>,
    #[serde(default)]
    pub authorization_response_iss_parameter_supported: bool,
}

impl Discovery {
    pub(super) fn start(
        provider: &str,
        settings: &OidcSettings,
        runtime: &Handle,
    ) -> Result<Arc<Self>, Error> {
        let discovery = Arc::new(Self {
            provider: provider.into(),
            settings: settings.clone(),
            http: HttpClient::new(settings.timeout.0, runtime)?,
            runtime: runtime.clone(),
            discovered: OnceLock::new(),
            single_flight: SingleFlight::new(settings.timeout.0, runtime),
            last_error: Mutex::default(),
        });
        runtime.spawn(retry_until_discovered(Arc::downgrade(&discovery)));
        Ok(discovery)
    }

    pub(super) fn discovered(&self) -> Option<&Discovered> {
        self.discovered.get()
    }

    pub(super) async fn get(self: &Arc<Self>) -> Result<&Discovered, Denial> {
        if self.discovered().is_none() {
            self.single_flight.share((), self.clone().discover()).await?;
        }
        self.discovered().ok_or(unavailable("discovery has not succeeded"))
    }

    pub(super) fn last_error(&self) -> Option<String> {
        self.discovered()
            .map_or_else(|| self.last_error.lock().clone(), |discovered| discovered.tokens.fault())
    }

    async fn discover(self: Arc<Self>) -> Result<(), Denial> {
        match self.fetch().await {
            Ok(discovered) => {
                self.discovered.get_or_init(|| discovered);
                Ok(())
            }
            Err(error) => {
                tracing::warn!(provider = &*self.provider, error, "OpenID discovery failed");
                let message = format!("discovery: {error}");
                *self.last_error.lock() = Some(message.clone());
                Err(unavailable(message))
            }
        }
    }

    async fn fetch(&self) -> Result<Discovered, String> {
        let issuer = self.settings.issuer();
        let url = format!("{issuer}/.well-known/openid-configuration");
        let reply = self.http.send(|http| http.get(url)).await?;
        if !reply.status.is_success() {
            return Err(format!("the answer was {}", reply.status));
        }
        let document: Document = serde_json::from_slice(&reply.body)
            .map_err(|_| "the answer is not an OpenID configuration")?;
        if document.issuer.trim_end_matches('/') != issuer {
            return Err(format!(
                "the provider calls itself {}: correct `issuer`",
                quoted(&document.issuer)
            ));
        }
        let endpoints =
            [&document.token_endpoint, &document.userinfo_endpoint, &document.revocation_endpoint];
        let lacks_tls = endpoints
            .into_iter()
            .flatten()
            .chain([&document.jwks_uri])
            .any(|url| url.scheme() != "https");
        if issuer.starts_with("https:") && lacks_tls {
            return Err("the provider names an endpoint without TLS".into());
        }
        let tokens = self.settings.tokens(&document.issuer, &document.jwks_uri);
        let tokens =
            Jwt::new(&self.provider, &tokens, &self.runtime).map_err(|why| why.to_string())?;
        Ok(Discovered { document, tokens })
    }
}

/// Ends at the first success, or when a reload has dropped the provider.
async fn retry_until_discovered(discovery: Weak<Discovery>) {
    while let Some(discovery) = discovery.upgrade() {
        if discovery.get().await.is_ok() {
            return;
        }
        drop(discovery);
        tokio::time::sleep(RETRY).await;
    }
}
