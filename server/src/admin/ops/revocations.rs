//! Revoking tokens, sessions and all that was issued to a user.

use chrono::{SecondsFormat, SubsecRound, Utc};
use doorward_api::{
    NewRevocation, Page, RevocationKind, RevocationQuery, RevocationRow, Revoked, Saved,
};

use super::input;
use crate::{
    admin::{Admin, AdminError, AuditDetails, Result},
    domain::text::{is_identifier, quoted},
    providers::{API_KEY, kinds::dev},
    store::tables::revocations::{self, Revocation},
};

impl Admin {
    pub(crate) async fn revocations(&self, query: &RevocationQuery) -> Result<Page<RevocationRow>> {
        let provider = input::filter("provider", query.provider.as_deref())?;
        let kind = query.kind;
        let page = input::page(query.limit, query.cursor.as_deref())?;
        self.read(move |conn| Ok(revocations::list(conn, provider.as_deref(), kind, &page)?)).await
    }

    pub(crate) async fn revoke(&self, request: &NewRevocation) -> Result<Saved<Revoked>> {
        let revocation = self.validate_revocation(request)?;
        let details = audit_details("admin.revocation_created", &revocation);
        let mut what = request.clone();
        self.change(move |conn| {
            let is_changed = revocation.save(conn)?;
            // An earlier revocation of the same subject may last longer than this one asks for.
            let expiry = revocation.stored_expiry(conn)?;
            what.expires_at = expiry.map(|time| time.to_rfc3339_opts(SecondsFormat::AutoSi, true));
            Ok((Revoked { what, revoked_at: revocation.revoked_at }, is_changed.then_some(details)))
        })
        .await
    }

    /// Undoes a mistake. It is also the only way to let a revoked user back in if their tokens have
    /// no `iat`, because nothing else shows that a token was issued after the revocation.
    pub(crate) async fn lift_revocation(&self, request: &NewRevocation) -> Result<Saved<()>> {
        if request.expires_at.is_some() {
            return Err(AdminError::invalid("expires_at", "is only for creating a revocation"));
        }
        let revocation = self.validate_revocation(request)?;
        let details = audit_details("admin.revocation_lifted", &revocation);
        self.change(move |conn| match revocation.delete(conn)? {
            true => Ok(((), Some(details))),
            false => Err(AdminError::NotFound("revocation")),
        })
        .await
    }

    fn validate_revocation(&self, request: &NewRevocation) -> Result<Revocation> {
        let NewRevocation { provider, user_id, session_id, token_id, expires_at } = request;
        // Without this check, a misspelt provider would be accepted and revoke nothing.
        let policy = self.services.gate.policy();
        let is_known =
            policy.provider(provider).is_some() || (provider == dev::NAME && policy.settings.dev);
        if !is_known || provider == API_KEY {
            let problem = format!("{} is not one that signs users in", quoted(provider));
            return Err(AdminError::invalid("provider", problem));
        }
        let (kind, field, subject) = match (user_id, session_id, token_id) {
            (Some(id), None, None) => (RevocationKind::User, "user_id", id),
            (None, Some(id), None) => (RevocationKind::Session, "session_id", id),
            (None, None, Some(id)) => (RevocationKind::Token, "token_id", id),
            _ => {
                return Err(AdminError::malformed(
                    "give exactly one of user_id, session_id and token_id",
                ));
            }
        };
        if !is_identifier(subject) {
            let problem = "must be 1 to 512 bytes, with no control characters or outer spaces";
            return Err(AdminError::invalid(field, problem));
        }
        let expires_at = input::time("expires_at", expires_at.as_deref())?;
        input::check_future("expires_at", expires_at)?;
        Ok(Revocation {
            kind,
            provider: provider.clone(),
            subject: subject.clone(),
            revoked_at: Utc::now().trunc_subsecs(6),
            expires_at,
        })
    }
}

fn audit_details(event: &'static str, revocation: &Revocation) -> AuditDetails {
    let Revocation { kind, provider, subject, expires_at, .. } = revocation;
    let until = expires_at.map(|time| format!(", until {}", time.to_rfc3339())).unwrap_or_default();
    AuditDetails {
        provider: Some(provider.clone()),
        user_id: (*kind == RevocationKind::User).then(|| subject.clone()),
        ..AuditDetails::new(event, format!("{} {subject}{until}", kind.as_str()))
    }
}
