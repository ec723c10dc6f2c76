//! The token that protects the admin API and `/metrics`.

use actix_web::http::header::{HeaderMap, HeaderValue};

use crate::{
    domain::Denial,
    gate::{Gate, http::reserved_paths::Endpoint},
    headers::bearer,
};

pub(crate) const ADMIN_TOKEN_HEADER: &str = "x-admin-token";

impl Gate {
    /// `/metrics` also accepts the token in `Authorization: Bearer`, and accepts `METRICS_TOKEN` as
    /// well as the admin token.
    pub(crate) fn check_admin_token(
        &self,
        endpoint: Endpoint,
        headers: &HeaderMap,
    ) -> Result<(), Denial> {
        let is_metrics = endpoint == Endpoint::Metrics;
        let value = |name: &str| headers.get(name).map(HeaderValue::as_bytes);
        let as_bearer = value("authorization").and_then(bearer).filter(|_| is_metrics);
        let Some(token) = as_bearer.or(value(ADMIN_TOKEN_HEADER)) else {
            return Err(Denial::MissingCredential { is_failed_attempt: false });
        };
        let policy = self.policy();
        let metrics_token = policy.settings.secrets.metrics_token.as_ref().filter(|_| is_metrics);
        if self.admin_token().matches(token) || metrics_token.is_some_and(|it| it.matches(token)) {
            return Ok(());
        }
        Err(Denial::InvalidToken("the admin token is wrong".into()))
    }
}
