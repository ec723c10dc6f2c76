//! The configured platforms, each with its own OAuth client.

use std::{collections::HashMap, sync::Arc};

use parking_lot::Mutex;
use url::Url;

use super::tokens::Lookup;
use crate::{
    config::{HttpUrl, PlatformSettings},
    domain::{Denial, TenantId},
    login::visit::Visit,
    providers::{
        Flights,
        oauth::{Attempt, Client, Endpoint},
        unavailable,
    },
    store::{Db, Keyring},
};

/// One worker's. A platform is built when first asked for, and again after a reload changes it.
#[derive(Default)]
pub(super) struct Platforms(Mutex<HashMap<String, Arc<Platform>>>);

pub(super) struct Platform {
    pub name: String,
    pub settings: PlatformSettings,
    pub client: Client,
    pub db: Db,
    pub keyring: Arc<Keyring>,
    pub lookups: Flights<TenantId, Lookup>,
    authorize_url: HttpUrl,
    token_url: HttpUrl,
}

impl Platforms {
    /// The one that the path names.
    pub(super) fn get(&self, visit: &Visit) -> Result<Arc<Platform>, Denial> {
        let name = visit.request.match_info().query("platform");
        let unknown = || Denial::NoRoute("there is no such platform".into());
        let settings = visit.policy.settings.platforms.get(name).ok_or_else(unknown)?;
        let mut built = self.0.lock();
        if let Some(platform) = built.get(name).filter(|platform| platform.settings == *settings) {
            return Ok(platform.clone());
        }

        let (store, runtime) = (&visit.gate.0.store, visit.gate.0.background.handle());
        let client = Client::new(
            &settings.client_id,
            settings.client_secret.as_ref(),
            settings.timeout.0,
            runtime,
        );
        let platform = Arc::new(Platform {
            name: name.into(),
            settings: settings.clone(),
            client: client.map_err(|error| unavailable(error.to_string()))?,
            db: store.db.clone(),
            keyring: store.keyring.clone(),
            lookups: Flights::new(settings.timeout.0, runtime),
            authorize_url: settings.authorize_url.clone().ok_or_else(unknown)?,
            token_url: settings.token_url.clone().ok_or_else(unknown)?,
        });
        built.insert(name.into(), platform.clone());
        Ok(platform)
    }
}

impl Platform {
    pub(super) fn authorize_url(&self, attempt: &Attempt) -> Url {
        let scope = self.settings.scopes.join(" ");
        let params = self.settings.params.iter().map(|(name, value)| (&**name, &**value));
        self.client.authorize_url(&self.authorize_url, attempt, params.chain([("scope", &*scope)]))
    }

    pub(super) fn token_endpoint(&self) -> Endpoint<'_> {
        Endpoint { url: &self.token_url, basic_auth: self.settings.basic_auth }
    }
}
