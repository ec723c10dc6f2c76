//! An account's tokens: stored encrypted, and refreshed by one node at a time.

use std::{sync::Arc, time::Duration};

use chrono::Utc;
use serde::{Deserialize, Serialize};

use super::Platform;
use crate::{
    domain::{Denial, TenantId, Time, after, text::storable},
    providers::{
        client::oauth::{Attempt, Grant, GrantError, lease_length, persist},
        kinds::jwt::Token,
        session::sealed::{open, seal},
        store_failed,
    },
    store::{
        postgres::leases,
        tables::accounts::{self, Account, AccountWrite},
    },
};

/// A token is refreshed when it has this long left, or half its lifetime if that is shorter.
const MARGIN: Duration = Duration::from_secs(60);

#[derive(Clone)]
pub(crate) enum Lookup {
    Token(AccessToken),
    NotConnected,
    NeedsReconnect,
}

#[derive(Clone, Serialize)]
pub(crate) struct AccessToken {
    access_token: String,
    token_type: &'static str,
    expires_at: Option<Time>,
    scopes: Vec<String>,
}

#[derive(Default, Serialize, Deserialize)]
struct Tokens {
    access_token: String,
    refresh_token: Option<String>,
    expires_at: Option<Time>,
    refresh_at: Option<Time>,
    /// Whose account it is, if the platform says.
    subject: Option<String>,
    /// The ciphertext that these were read from.
    #[serde(skip)]
    sealed: Vec<u8>,
}

impl Platform {
    pub(crate) async fn connect(
        &self,
        tenant: TenantId,
        code: &str,
        attempt: &Attempt,
    ) -> Result<(), Denial> {
        let grant = self.client.redeem(self.token_endpoint(), code, attempt).await;
        let grant = grant.map_err(GrantError::into_denial)?;
        let save = async {
            let earlier = self.load(tenant).await?.map(|(_, tokens)| tokens).unwrap_or_default();
            let scopes = granted_scopes(&grant).unwrap_or_else(|| self.settings.scopes.clone());
            let write = self.write(tenant, &earlier.renewed(&grant), scopes)?;
            self.db.run(move |conn| write.upsert(conn)).await.map(drop).map_err(store_failed)
        };
        self.with_lease(tenant, save).await
    }

    pub(crate) async fn token(self: Arc<Self>, tenant: TenantId) -> Result<Lookup, Denial> {
        let platform = self.clone();
        let job = async move {
            match platform.load(tenant).await? {
                Some((account, tokens)) if tokens.is_due(&account) => {
                    platform
                        .refreshes
                        .run(platform.with_lease(tenant, platform.refresh(tenant)))
                        .await
                }
                stored => Ok(Lookup::of(stored)),
            }
        };
        self.lookups.share(tenant, job).await
    }

    async fn refresh(&self, tenant: TenantId) -> Result<Lookup, Denial> {
        // The previous holder of the lease may have refreshed the token already.
        let (account, tokens) = match self.load(tenant).await? {
            Some((account, tokens)) if tokens.is_due(&account) => (account, tokens),
            stored => return Ok(Lookup::of(stored)),
        };
        let grant = match &tokens.refresh_token {
            Some(token) => self.client.refresh(self.token_endpoint(), token).await,
            None => Err(GrantError::Refused("there is no refresh token".into())),
        };
        let (id, old_ciphertext) = (account.id, tokens.sealed.clone());
        let write = match grant {
            Ok(grant) => {
                let scopes = granted_scopes(&grant).unwrap_or(account.scopes);
                self.write(tenant, &tokens.renewed(&grant), scopes)?
            }
            // Keep the ciphertext unchanged, so that a node that did get a new token can still
            // store it. Its update applies only if the ciphertext is the one that it read.
            Err(GrantError::Refused(_)) => AccountWrite {
                needs_reconnect: true,
                tokens: old_ciphertext.clone(),
                ..self.write(tenant, &tokens, account.scopes)?
            },
            Err(GrantError::Unavailable(denial)) => {
                tracing::warn!(platform = self.name, error = %denial.cause(), "could not refresh an account");
                return Err(denial);
            }
        };
        let save = || {
            let (write, old_ciphertext) = (write.clone(), old_ciphertext.clone());
            self.db.run(move |conn| write.update(conn, id, &old_ciphertext))
        };
        persist(save).await.map_err(store_failed)?;
        self.load(tenant).await.map(Lookup::of)
    }

    async fn load(&self, tenant: TenantId) -> Result<Option<(Account, Tokens)>, Denial> {
        let name = self.name.clone();
        let row = self
            .db
            .run(move |conn| accounts::find(conn, tenant, &name))
            .await
            .map_err(store_failed)?;
        Ok(row.and_then(|(account, sealed)| {
            let tokens: Tokens = open(&self.keyring, &self.storage_name(tenant), &sealed)?;
            Some((account, Tokens { sealed, ..tokens }))
        }))
    }

    fn write(
        &self,
        tenant_id: TenantId,
        tokens: &Tokens,
        scopes: Vec<String>,
    ) -> Result<AccountWrite, Denial> {
        Ok(AccountWrite {
            tenant_id,
            platform: self.name.clone(),
            scopes,
            needs_reconnect: false,
            tokens: seal(&self.keyring, &self.storage_name(tenant_id), tokens)?.into(),
            updated_at: Utc::now(),
        })
    }

    async fn with_lease<T>(
        &self,
        tenant: TenantId,
        job: impl Future<Output = Result<T, Denial>>,
    ) -> Result<T, Denial> {
        let limit = lease_length(self.settings.timeout.0);
        leases::with_lease(&self.db, &self.storage_name(tenant), limit, job)
            .await
            .map_err(store_failed)?
    }

    /// The name of the account's lease. It also binds the account's ciphertext to its row.
    fn storage_name(&self, tenant: TenantId) -> String {
        format!("account {tenant} {}", self.name)
    }
}

impl Tokens {
    fn is_due(&self, account: &Account) -> bool {
        !account.needs_reconnect && self.refresh_at.is_some_and(|at| at <= Utc::now())
    }

    /// If the grant has no refresh token, the old one is kept, unless the grant's subject shows
    /// that it is for another account.
    fn renewed(self, grant: &Grant) -> Self {
        let id_token = grant.text("id_token").and_then(|text| Token::parse(text).ok());
        let subject = id_token.and_then(|token| token.text("sub").map(str::to_owned));
        let is_same = subject.is_none() || self.subject.is_none() || subject == self.subject;
        let now = Utc::now();
        Self {
            access_token: grant.access_token.clone(),
            refresh_token: grant.refresh_token.clone().or(self.refresh_token.filter(|_| is_same)),
            expires_at: grant.expires_in.map(|lifetime| after(now, lifetime)),
            refresh_at: grant
                .expires_in
                .map(|lifetime| after(now, lifetime - MARGIN.min(lifetime / 2))),
            subject: subject.or(self.subject),
            sealed: Vec::new(),
        }
    }
}

impl Lookup {
    fn of(stored: Option<(Account, Tokens)>) -> Self {
        match stored {
            None => Self::NotConnected,
            Some((account, _)) if account.needs_reconnect => Self::NeedsReconnect,
            Some((account, tokens)) => Self::Token(AccessToken {
                access_token: tokens.access_token,
                token_type: "Bearer",
                expires_at: tokens.expires_at,
                scopes: account.scopes,
            }),
        }
    }
}

/// The platform may grant fewer scopes than were requested. Some platforms separate them with
/// commas.
fn granted_scopes(grant: &Grant) -> Option<Vec<String>> {
    let all = storable(grant.text("scope")?, 16 << 10);
    Some(all.split([' ', ',']).filter(|scope| !scope.is_empty()).map(str::to_owned).collect())
}
