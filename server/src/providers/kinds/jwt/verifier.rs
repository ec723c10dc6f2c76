//! Checking one issuer's tokens: the signature, then the claims.

use std::{sync::Arc, time::Duration};

use chrono::{TimeDelta, Utc};
use jsonwebtoken::{Algorithm, AlgorithmFamily};
use serde_json::Value;
use tokio::runtime::Handle;

use super::{
    Token,
    key_set::KeySet,
    keys::{Key, algorithm},
    token::ClaimNames,
};
use crate::{
    config::JwtSettings,
    domain::{
        Audience, Denial, Error, Principal, Proof, TenantRef, Time, after,
        text::{is_identifier, is_scope, quoted},
    },
};

/// How far ahead of ours the issuer's clock may be.
pub(crate) const CLOCK_SKEW: Duration = Duration::from_secs(5);
/// Bounds the work that a token which names no key can cause.
const MAX_KEYS_TRIED: usize = 8;

pub(crate) struct Verifier {
    pub issuers: Vec<String>,
    audiences: Vec<String>,
    audience_is_optional: bool,
    claim_names: ClaimNames,
    leeway: Duration,
    secret: Option<Arc<Key>>,
    key_set: Option<Arc<KeySet>>,
}

impl Verifier {
    pub(crate) fn new(
        provider: &str,
        settings: &JwtSettings,
        runtime: &Handle,
    ) -> Result<Self, Error> {
        let start = |url| KeySet::start(provider, url, settings, runtime);
        Ok(Self {
            issuers: settings.issuers.clone(),
            audiences: settings.audiences.clone(),
            audience_is_optional: settings.audience_is_optional || settings.audiences.is_empty(),
            claim_names: ClaimNames {
                tenant: settings.tenant_claim.clone(),
                role: settings.role_claim.clone(),
            },
            leeway: settings.leeway.0,
            secret: settings.secret.as_ref().and_then(Key::from_secret).map(Arc::new),
            key_set: settings.jwks_url.as_ref().map(start).transpose()?,
        })
    }

    pub(crate) fn is_issuer_of(&self, token: &Token<'_>) -> bool {
        match token.claims.get("iss") {
            Some(issuer) => self.issuers.iter().any(|expected| issuer == expected),
            None => self.issuers.is_empty() || self.issuers.iter().any(String::is_empty),
        }
    }

    /// The key that signed the token.
    pub(crate) async fn check_signature(&self, token: &Token<'_>) -> Result<Arc<Key>, Denial> {
        let forged = |cause: String| Denial::ForgedToken(cause.into());
        let name = &token.header.alg;
        let algorithm = algorithm(name)
            .ok_or_else(|| forged(format!("the algorithm {} is not accepted", quoted(name))))?;
        let is_hmac = algorithm.family() == AlgorithmFamily::Hmac;
        let Some(set) = self.key_set.as_ref().filter(|_| !is_hmac) else {
            return signer(self.secret.iter().cloned().collect(), token, algorithm).map_err(forged);
        };

        let find = || set.find(token.header.kid.as_deref(), Utc::now());
        let known = find();
        // If the token has no key id, a signature that matches no known key may be from a new key.
        let may_be_new = known.is_empty() || token.header.kid.is_none();
        match signer(known, token, algorithm) {
            Err(_) if may_be_new => set.fetch_on_demand().await,
            checked => return checked.map_err(forged),
        }
        let keys = find();
        // While the set cannot be fetched, an unknown key may be a new one rather than a forgery.
        if let Some(last_error) = set.last_error().filter(|_| keys.is_empty()) {
            return Err(Denial::ProviderUnavailable(last_error.into()));
        }
        signer(keys, token, algorithm).map_err(|cause| {
            // Around a key rotation, legitimate callers have such tokens too: expired ones whose
            // key is gone, and ones issued after the last fetch. Those do not count as forged. Nor
            // does any token while the set is empty, since then every caller is rejected.
            let time = |claim| token.time(claim).ok().flatten();
            let may_be_legitimate = set.is_empty()
                || time("exp").is_some_and(|end| end <= Utc::now())
                || time("iat") > Some(set.fetched_at());
            if may_be_legitimate { Denial::InvalidToken(cause.into()) } else { forged(cause) }
        })
    }

    /// Reads a token whose signature is valid. The gate checks its expiry and audience.
    pub(crate) fn principal(
        &self,
        provider: &Arc<str>,
        token: &Token<'_>,
        now: Time,
    ) -> Result<Principal, Denial> {
        let invalid = |cause: &'static str| Denial::InvalidToken(cause.into());
        if token.header.crit.is_some() {
            return Err(invalid("the header lists critical extensions, and none is supported"));
        }
        if token.is_logout() {
            return Err(invalid("the token announces a logout, and is no credential"));
        }
        let expires_at = token.time("exp")?.ok_or(invalid("the token has no `exp`"))?;
        let user_id = token.text("sub").filter(|sub| is_identifier(sub));
        let user_id = user_id.ok_or(invalid("the token has no usable `sub`"))?;
        // A token from the future would also outlive a revocation of its user.
        for claim in ["nbf", "iat"] {
            let ahead = token.time(claim)?.map_or(TimeDelta::zero(), |time| time - now);
            if ahead.to_std().is_ok_and(|ahead| ahead > CLOCK_SKEW.max(self.leeway)) {
                let cause =
                    format!("`{claim}` is {} s ahead of this node's clock", ahead.num_seconds());
                return Err(Denial::InvalidToken(cause.into()));
            }
        }

        let text = |name| token.text(name).map(str::to_owned);
        let roles = match &self.claim_names.role {
            Some(claim) => token.list(claim),
            None => [token.list("role"), token.list("roles")].concat(),
        };
        let scopes =
            ["scope", "scp", "scopes", "permissions"].map(|claim| token.list(claim)).concat();
        let scopes = scopes.iter().flat_map(|list| list.split(' ')).filter(|scope| is_scope(scope));
        let tenant = match self.claim_names.tenant.as_ref().and_then(|claim| token.claim(claim)) {
            Some(Value::String(id)) => TenantRef::External(id.clone()),
            Some(Value::Number(id)) => TenantRef::External(id.to_string()),
            _ => TenantRef::None,
        };
        // Backends trust the email header, and anybody can sign up with an address that is not
        // theirs.
        let is_unverified =
            token.claim("email_verified").is_some_and(|it| it == false || it == "false");
        Ok(Principal {
            user_id: Some(user_id.to_owned()),
            tenant,
            email: text("email").filter(|_| !is_unverified),
            name: text("name"),
            roles: roles.into_iter().map(str::to_owned).collect(),
            scopes: scopes.map(str::to_owned).collect(),
            session_id: text("sid").or_else(|| text("session_id")),
            token_id: text("jti"),
            // Cap the issue time at now, even if the issuer's clock is ahead, so that a later
            // revocation covers the token.
            issued_at: token.time("iat")?.map(|time| time.min(now)),
            expires_at: Some(after(expires_at, self.leeway)),
            audience: Some(self.audience(token)),
            ..Principal::new(provider.clone(), Proof::Token)
        })
    }

    pub(crate) fn last_error(&self) -> Option<String> {
        self.key_set.as_ref()?.last_error()
    }

    fn audience(&self, token: &Token<'_>) -> Audience {
        let named: Vec<String> = token.list("aud").into_iter().map(str::to_owned).collect();
        let fits = named.iter().any(|one| self.audiences.contains(one))
            || (self.audience_is_optional && !token.claims.contains_key("aud"));
        let mismatch = (!fits)
            .then(|| format!("the audience is {named:?}; expected one of {:?}", self.audiences));
        Audience { named, mismatch }
    }
}

fn signer(
    mut keys: Vec<Arc<Key>>,
    token: &Token<'_>,
    algorithm: Algorithm,
) -> Result<Arc<Key>, String> {
    keys.retain(|key| key.supports(algorithm));
    if keys.is_empty() {
        let named = token.header.kid.as_ref().map(|id| format!(" with id {}", quoted(id)));
        return Err(format!("the provider has no {algorithm:?} key{}", named.unwrap_or_default()));
    }
    let signer = keys.into_iter().take(MAX_KEYS_TRIED).find(|key| key.verifies(token, algorithm));
    signer.ok_or_else(|| "the signature does not match".to_owned())
}
