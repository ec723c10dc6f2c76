//! An OAuth platform at which tenants connect accounts.

mod tokens;

use std::sync::Arc;

pub(crate) use tokens::Lookup;
use url::Url;

use crate::{
    config::{HttpUrl, PlatformSettings},
    domain::{Error, TenantId},
    providers::{
        Context, SingleFlight,
        client::oauth::{Attempt, Client, Endpoint, Refreshes},
    },
    store::{Db, Keyring},
};

pub(crate) struct Platform {
    pub name: String,
    pub settings: PlatformSettings,
    client: Client,
    db: Db,
    keyring: Arc<Keyring>,
    lookups: SingleFlight<TenantId, Lookup>,
    refreshes: Refreshes,
    authorize_url: HttpUrl,
    token_url: HttpUrl,
}

impl Platform {
    pub(crate) fn new(
        name: &str,
        settings: &PlatformSettings,
        context: &Context<'_>,
    ) -> Result<Self, Error> {
        let missing =
            || Error::new(format!("give the platform {name} `authorize_url` and `token_url`"));
        let (secret, timeout) = (settings.client_secret.as_ref(), settings.timeout.0);
        Ok(Self {
            name: name.into(),
            settings: settings.clone(),
            client: Client::new(&settings.client_id, secret, timeout, context.runtime)?,
            db: context.store.db.clone(),
            keyring: context.store.keyring.clone(),
            lookups: SingleFlight::new(timeout, context.runtime),
            refreshes: context.refreshes.clone(),
            authorize_url: settings.authorize_url.clone().ok_or_else(missing)?,
            token_url: settings.token_url.clone().ok_or_else(missing)?,
        })
    }

    pub(crate) fn authorize_url(&self, attempt: &Attempt) -> Url {
        let scope = self.settings.scopes.join(" ");
        let params = self.settings.params.iter().map(|(name, value)| (&**name, &**value));
        self.client.authorize_url(&self.authorize_url, attempt, params.chain([("scope", &*scope)]))
    }

    fn token_endpoint(&self) -> Endpoint<'_> {
        Endpoint { url: &self.token_url, basic_auth: self.settings.basic_auth }
    }
}
