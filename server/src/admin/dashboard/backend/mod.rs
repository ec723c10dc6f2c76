//! The pages' backend. It only calls the admin operations, as the JSON API does.

mod access;
mod audit;
mod keys;
mod tenants;

use std::collections::HashMap;

use actix_session::Session;
use chrono::Utc;
use doorward_api::{Overview, ProviderStatus, Range, RouteSummary};
use doorward_app::{
    Outcome, async_trait, backend,
    model::{EXPIRING_WITHIN, PAGE_SIZE},
};
use uuid::Uuid;

use crate::admin::Admin;

const LIMIT: Option<u32> = Some(PAGE_SIZE);

pub(super) struct Dashboard {
    pub admin: Admin,
    pub session: Session,
    /// The `Host` by which the admin's browser reaches this node.
    pub host: Option<String>,
}

#[async_trait(?Send)]
impl backend::Status for Dashboard {
    async fn overview(&self, range: Range) -> Outcome<Overview> {
        Ok(self.admin.overview(range, Utc::now() + EXPIRING_WITHIN).await?)
    }

    fn routes(&self) -> Vec<RouteSummary> {
        self.admin.routes()
    }

    fn providers(&self) -> Vec<ProviderStatus> {
        self.admin.providers()
    }
}

#[async_trait(?Send)]
impl backend::Backend for Dashboard {
    async fn names(&self, ids: Vec<Uuid>) -> Outcome<HashMap<Uuid, String>> {
        Ok(self.admin.names(ids).await?)
    }

    fn sign_out(&self) {
        self.session.purge();
        self.admin.record_sign_out();
    }
}

/// The operations treat an empty filter like an absent one.
fn filter(text: &str) -> Option<String> {
    Some(text.to_owned())
}
