use std::{fmt, sync::Arc};

use chrono::{DateTime, Utc};
use serde::{Serialize, Serializer, ser::SerializeStruct};

use super::{KeyId, Principal, TenantId};

/// Who is calling. Take it as a handler argument, or `Option<Identity>` on optional routes.
///
/// A user is a provider plus a subject: the same [`user_id`](Self::user_id) from two providers is
/// two people. It is cheap to clone, and serializes to the JSON that `/api/me` returns.
///
/// ```
/// use actix_web::HttpResponse;
/// use doorward::Identity;
///
/// async fn invoices(who: Identity) -> HttpResponse {
///     match who.tenant_id() {
///         Some(tenant) if who.has_scope("billing") => HttpResponse::Ok().body(tenant.to_string()),
///         _ => HttpResponse::Forbidden().finish(),
///     }
/// }
/// ```
#[derive(Clone)]
pub struct Identity {
    pub(crate) principal: Arc<Principal>,
    pub(crate) tenant_id: Option<TenantId>,
}

impl Identity {
    /// `api_key`, `dev`, or the name of the provider in the configuration.
    pub fn provider(&self) -> &str {
        &self.principal.provider
    }

    /// The provider's id for the user. API keys have none.
    pub fn user_id(&self) -> Option<&str> {
        self.principal.user_id.as_deref()
    }

    /// The key's tenant, or the tenant whose `external_id` the token's tenant claim names.
    pub fn tenant_id(&self) -> Option<TenantId> {
        self.tenant_id
    }

    /// The API key that was presented.
    pub fn key_id(&self) -> Option<KeyId> {
        self.principal.key_id()
    }

    /// The user's email address, as the provider gave it.
    pub fn email(&self) -> Option<&str> {
        self.principal.email.as_deref()
    }

    /// The user's name. Users can often change it, so it must not decide access.
    pub fn name(&self) -> Option<&str> {
        self.principal.name.as_deref()
    }

    /// The user's role; the first, if the provider gave several.
    pub fn role(&self) -> Option<&str> {
        self.principal.roles.first().map(String::as_str)
    }

    /// Whether `role` is any of the user's roles, which is how a route's `roles` are matched.
    pub fn has_role(&self, role: &str) -> bool {
        self.principal.roles.iter().any(|held| held == role)
    }

    /// The scopes of the key or token.
    pub fn scopes(&self) -> &[String] {
        &self.principal.scopes
    }

    /// Whether `scope` is among [`scopes`](Self::scopes).
    pub fn has_scope(&self, scope: &str) -> bool {
        self.scopes().iter().any(|held| held == scope)
    }

    /// The provider's id for the sign-in that issued the credential.
    pub fn session_id(&self) -> Option<&str> {
        self.principal.session_id.as_deref()
    }

    /// When the credential stops being valid.
    pub fn expires_at(&self) -> Option<DateTime<Utc>> {
        self.principal.expires_at
    }
}

impl Serialize for Identity {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut out = serializer.serialize_struct("Identity", 10)?;
        out.serialize_field("provider", self.provider())?;
        out.serialize_field("user_id", &self.user_id())?;
        out.serialize_field("tenant_id", &self.tenant_id())?;
        out.serialize_field("key_id", &self.key_id())?;
        out.serialize_field("email", &self.email())?;
        out.serialize_field("name", &self.name())?;
        out.serialize_field("role", &self.role())?;
        out.serialize_field("scopes", self.scopes())?;
        out.serialize_field("session_id", &self.session_id())?;
        out.serialize_field("expires_at", &self.expires_at())?;
        out.end()
    }
}

impl fmt::Debug for Identity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Identity")
            .field("provider", &self.provider())
            .field("user_id", &self.user_id())
            .field("tenant_id", &self.tenant_id())
            .field("key_id", &self.key_id())
            .finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use super::{super::Proof, *};

    #[test]
    fn the_role_is_the_first_but_any_is_held() {
        let roles = vec!["editor".into(), "admin".into()];
        let principal = Principal { roles, ..Principal::new("app".into(), Proof::Token) };
        let who = Identity { principal: principal.into(), tenant_id: None };
        assert_eq!(who.role(), Some("editor"));
        assert!(who.has_role("admin") && !who.has_role("Admin"));
    }
}
